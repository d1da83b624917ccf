// K, (E − qK)/m and ((1 + q)K − 2E)/m² for m = 1 − q < 1, by the arithmetic-geometric mean.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

static __attribute__((noinline)) void elliptic(double q, double *K, double *B, double *C)
{
  double gap;
  double geometric;
  double mean;
  int step_stop;
  double t;
  double t_10;
  double t_2;
  double t_3;
  double t_4;
  double t_5;
  double t_6;
  double t_7;
  double t_8;
  double t_9;
  double total;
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
    gap = ((t_5 < t_6) ? 0.5 * (mean - t_5) * t_3 : t_4 * gap * gap * (1.0 / t_7));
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
