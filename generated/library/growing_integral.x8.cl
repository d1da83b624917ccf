// exp(−x)·Ei(x) for real x: by E₁ below zero, by its power series up to 40, and then by its asymptotic one.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "log_positive.x8.cl"
#include "exp_real.x8.cl"
#include "exponential_integral.x8.cl"

static __attribute__((noinline)) void growing_integral(double8 x, double8 *scaled)
{
  int down_stop;
  double8 exponential;
  double8 falling;
  double8 logarithm;
  double8 rising;
  double8 scaled_2;
  double8 t;
  double t_2;
  double8 t_3;
  int term_stop;

  t = fabs(x);
  rising = 0.0;
  falling = 0.0;
  term_stop = 112;
  for (int term = 0; term <= -1 + term_stop; ++term)
  {
    t_2 = 1.0 / (-convert_double(term) + 112.0);
    rising = (rising + t_2) * x * t_2;
  }
  t_3 = 1.0 / x;
  down_stop = 38;
  for (int down = 0; down <= -1 + down_stop; ++down)
    falling = (falling * (-convert_double(down) + 38.0) + 1.0) * t_3;
  log_positive(t, &logarithm);
  exp_real(-x, &exponential);
  exponential_integral(t, 1.0, &scaled_2);
  scaled[0] = select(select(falling, (rising + 0.5772156649015329 + logarithm) * exponential, x < 40.0), -scaled_2, x < 0.0);
}
