// exp(x)·E_order(x) for x > 0: upward from a series for E₁ below 1.5, and else by a continued fraction.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "log_positive.x8.cl"
#include "exp_real.x8.cl"

static __attribute__((noinline)) void exponential_integral(double8 x, double8 order, double8 *scaled)
{
  int down_stop;
  double8 exponential;
  double8 horner;
  double8 horner_10;
  double8 horner_11;
  double8 horner_2;
  double8 horner_3;
  double8 horner_4;
  double8 horner_5;
  double8 horner_6;
  double8 horner_7;
  double8 horner_8;
  double8 horner_9;
  double8 logarithm;
  double8 small;
  double8 t;
  double8 t_2;
  double8 t_3;
  double t_4;
  double8 t_5;
  double t_6;
  double8 tail;
  int up_stop;

  log_positive(x, &logarithm);
  t = x - 0.75;
  t_2 = t * t;
  t_3 = t_2 * t;
  horner = -8.799283186783586e-11 * t_3 + 1.5627136418021823e-07;
  horner_2 = 6.214120404417804e-12 * t_3 - 1.3962916934409784e-08;
  horner_3 = horner * t_3 - 0.00012225676267081577;
  horner_4 = horner_2 * t_3 + 1.4757318039565344e-05;
  horner_5 = 1.1470945047519274e-09 * t_3 - 1.5962842274361448e-06;
  horner_6 = horner_3 * t_3 + 0.032004298069976386;
  horner_7 = horner_4 * t_3 - 0.005761711806591112;
  horner_8 = horner_5 * t_3 + 0.0008973086743481355;
  horner_9 = horner_6 * t_3 + 0.05265874045944908;
  horner_10 = horner_7 * t_3 + 0.7035112630119804;
  horner_11 = horner_8 * t_3 - 0.15409647351397696;
  exp_real(x, &exponential);
  small = (horner_9 + horner_10 * t + horner_11 * t_2 - select(sqrt(x), logarithm, 0.0 < x)) * exponential;
  up_stop = 20;
  for (int up = 1; up <= -1 + up_stop; ++up)
  {
    t_4 = convert_double(up);
    small = select(small, (-x * small + 1.0) * (1.0 / t_4), t_4 < order);
  }
  tail = 0.0;
  t_5 = x + order;
  down_stop = 72;
  for (int down = 0; down <= -1 + down_stop; ++down)
  {
    t_6 = -convert_double(down) + 72.0;
    tail = t_6 * (order + t_6 - 1.0) * (1.0 / (t_5 + 2.0 * t_6 - tail));
  }
  scaled[0] = select(1.0 / (t_5 - tail), small, x < 1.5);
}
