// sin x and cos x, each to an absolute rounding error.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

static __attribute__((always_inline)) void sin_cos(double x, double *sine, double *cosine)
{
  double horner;
  double horner_10;
  double horner_11;
  double horner_12;
  double horner_13;
  double horner_14;
  double horner_15;
  double horner_16;
  double horner_2;
  double horner_3;
  double horner_4;
  double horner_5;
  double horner_6;
  double horner_7;
  double horner_8;
  double horner_9;
  double multiple;
  double rest;
  double rounded;
  double t;
  double t_2;

  rounded = 0.3183098861837907 * x + 6755399441055744.0;
  multiple = rounded - 6755399441055744.0;
  rest = fma(multiple, -1.2246467991473532e-16, fma(multiple, -3.141592653589793, x));
  t = as_double(as_ulong(rounded) << 0x3ful | 0x3ff0000000000000ul);
  t_2 = rest * rest;
  horner = 2.7214817251607094e-15 * t_2 - 7.643017927428915e-13;
  horner_2 = 4.6088004666010683e-14 * t_2 - 1.1462885556900137e-11;
  horner_3 = horner * t_2 + 1.6058940555305825e-10;
  horner_4 = horner_2 * t_2 + 2.0876561227873657e-09;
  horner_5 = horner_3 * t_2 - 2.505210688429999e-08;
  horner_6 = horner_4 * t_2 - 2.755731637915197e-07;
  horner_7 = horner_5 * t_2 + 2.7557319211162627e-06;
  horner_8 = horner_6 * t_2 + 2.4801587277288068e-05;
  horner_9 = horner_7 * t_2 - 0.00019841269841208288;
  horner_10 = horner_8 * t_2 - 0.001388888888877226;
  horner_11 = horner_9 * t_2 + 0.008333333333333186;
  horner_12 = horner_10 * t_2 + 0.04166666666666386;
  horner_13 = horner_11 * t_2 - 0.16666666666666666;
  horner_14 = horner_12 * t_2 - 0.4999999999999997;
  horner_15 = horner_13 * t_2 + 1.0;
  horner_16 = horner_14 * t_2 + 1.0;
  sine[0] = t * rest * horner_15;
  cosine[0] = t * horner_16;
}
