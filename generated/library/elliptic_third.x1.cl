// Π(1 − p | 1 − q) for positive p and q, by the arithmetic-geometric mean.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

static __attribute__((noinline)) void elliptic_third(double p, double q, double *Pi)
{
  double geometric;
  double mean;
  double root;
  int step_stop;
  double t;
  double t_2;
  double t_3;
  double t_4;
  double u;
  double v;

  mean = 1.0;
  geometric = sqrt(q);
  root = sqrt(p);
  u = 1.0;
  v = 1.0 / root;
  step_stop = 11;
  for (int step = 0; step <= -1 + step_stop; ++step)
  {
    t = mean * geometric;
    t_2 = 1.0 / root;
    t_3 = t * t_2;
    t_4 = 0.5 * (v + u * t_3);
    u = 0.5 * (u + v * t_2);
    v = t_4;
    mean = 0.5 * (mean + geometric);
    geometric = sqrt(t);
    root = 0.5 * (root + t_3);
  }
  Pi[0] = 1.5707963267948966 * (v + u * mean) * (1.0 / (mean * (mean + root)));
}
