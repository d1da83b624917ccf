// I₀(w) and I₁(w)/w for Re w ≥ 0: their ratio by downward recurrence, their size from K.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "bessel_k_right.x8.cl"

static __attribute__((noinline)) void bessel_i_by_wronskian(double8 re, double8 im, double8 *I0_re, double8 *I0_im, double8 *I1_re, double8 *I1_im)
{
  double8 K0_im;
  double8 K0_re;
  double8 K1_im;
  double8 K1_re;
  double8 above_im;
  double8 above_re;
  int down_stop;
  double8 here_im;
  double8 here_re;
  double8 t;
  double8 t_10;
  double8 t_11;
  double8 t_12;
  double8 t_13;
  double8 t_14;
  double8 t_15;
  double8 t_16;
  double8 t_17;
  double8 t_2;
  double t_3;
  double t_4;
  double8 t_5;
  double8 t_6;
  double8 t_7;
  double8 t_8;
  double8 t_9;

  t = re * re - im * im;
  t_2 = re * im + im * re;
  here_re = 1.0;
  here_im = 0.0;
  above_re = 1.0;
  above_im = 0.0;
  down_stop = 54;
  for (int down = 0; down <= -1 + down_stop; ++down)
  {
    t_3 = -convert_double(down) + 54.0;
    t_4 = 0.25 * (1.0 / (t_3 * (t_3 + 1.0)));
    t_5 = t * t_4;
    t_6 = t_2 * t_4;
    t_7 = here_re;
    here_re = here_re + t_5 * above_re - t_6 * above_im;
    t_8 = here_im;
    here_im = here_im + t_5 * above_im + t_6 * above_re;
    above_re = t_7;
    above_im = t_8;
  }
  bessel_k_right(re, im, (double8)(0.0), &K0_re, &K0_im, &K1_re, &K1_im);
  t_9 = 0.5 * above_re;
  t_10 = 0.5 * above_im;
  t_11 = here_re * K1_re - here_im * K1_im + t_9 * K0_re - t_10 * K0_im;
  t_12 = here_re * K1_im + here_im * K1_re + t_9 * K0_im + t_10 * K0_re;
  t_13 = t_11 * t - t_12 * t_2;
  t_14 = t_11 * t_2 + t_12 * t;
  t_15 = 1.0 / (t_13 * t_13 + t_14 * t_14);
  t_16 = t_13 * t_15;
  t_17 = t_14 * t_15;
  I0_re[0] = here_re * t_16 + here_im * t_17;
  I0_im[0] = -here_re * t_17 + here_im * t_16;
  I1_re[0] = t_9 * t_16 + t_10 * t_17;
  I1_im[0] = -t_9 * t_17 + t_10 * t_16;
}
