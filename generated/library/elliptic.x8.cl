// K, (E − qK)/m and ((1 + q)K − 2E)/m² for m = 1 − q < 1, by the arithmetic-geometric mean.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

static __attribute__((noinline)) void elliptic(double8 q, double8 *K, double8 *B, double8 *C)
{
  double8 gap;
  double8 geometric;
  double8 mean;
  int step_stop;
  double8 t;
  double8 t_10;
  double8 t_2;
  double8 t_3;
  double8 t_4;
  double8 t_5;
  double8 t_6;
  double8 t_7;
  double8 t_8;
  double8 t_9;
  double8 total;
  double weight;

  t = -q + 1.0;
  t_2 = sqrt(q);
  mean = 0.5 * t_2 + 0.5;
  geometric = sqrt(t_2);
  gap = 0.25 * (1.0 / mean);
  total = 0.0;
  weight = 2.0;
  t_3 = 1.0 / t;
  t_4 = 0.5 * t;
  step_stop = 10;
  for (int step = 0; step <= -1 + step_stop; ++step)
  {
    total = total + weight * gap * gap;
    weight = 2.0 * weight;
    t_5 = geometric;
    t_6 = 0.5 * mean;
    t_7 = mean + t_5;
    gap = select(t_4 * gap * gap * (1.0 / t_7), 0.5 * (mean - t_5) * t_3, t_5 < t_6);
    t_8 = sqrt(mean * t_5);
    mean = 0.5 * t_7;
    geometric = t_8;
  }
  t_9 = 1.5707963267948966 * (1.0 / mean);
  t_10 = t_9 * total;
  K[0] = t_9;
  B[0] = 0.5 * (t_9 - t * t_10);
  C[0] = t_10;
}
