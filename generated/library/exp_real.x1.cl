// exp x; zero below −708, so that no slow subnormal number arises.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

static __attribute__((always_inline)) void exp_real(double x, double *exponential)
{
  ulong biased;
  double horner;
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

  rounded = 1.4426950408889634 * x + 6755399441055744.0;
  multiple = rounded - 6755399441055744.0;
  rest = fma(multiple, -2.3190468138462996e-17, fma(multiple, -0.6931471805599453, x));
  t = rest * rest;
  t_2 = t * rest;
  horner = 2.755723777338061e-06 * t_2 + 0.0013888888956173813;
  horner_2 = 2.763413820537965e-07 * t_2 + 0.0001984126989301463;
  horner_3 = 2.511118996532136e-08 * t_2 + 2.4801481392218248e-05;
  horner_4 = horner * t_2 + 0.16666666666666682;
  horner_5 = horner_2 * t_2 + 0.041666666666473465;
  horner_6 = horner_3 * t_2 + 0.008333333333318475;
  horner_7 = horner_4 * t_2 + 1.0;
  horner_8 = horner_5 * t_2 + 1.0;
  horner_9 = horner_6 * t_2 + 0.500000000000002;
  biased = as_ulong(rounded) + 0x3fful;
  exponential[0] = ((x < -708.0) ? 0.0 : ((709.0 < x) ? 1e+308 * x : (horner_7 + horner_8 * rest + horner_9 * t) * as_double(biased << 0x34ul)));
}
