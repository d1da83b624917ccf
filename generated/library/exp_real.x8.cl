// exp x; zero below −708, so that no slow subnormal number arises.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

static __attribute__((always_inline)) void exp_real(double8 x, double8 *exponential)
{
  ulong8 biased;
  double8 horner;
  double8 horner_2;
  double8 horner_3;
  double8 horner_4;
  double8 horner_5;
  double8 horner_6;
  double8 horner_7;
  double8 horner_8;
  double8 horner_9;
  double8 multiple;
  double8 rest;
  double8 rounded;
  double8 t;
  double8 t_2;

  rounded = 1.4426950408889634 * x + 6755399441055744.0;
  multiple = rounded - 6755399441055744.0;
  rest = fma(multiple, (double8)(-2.3190468138462996e-17), fma(multiple, (double8)(-0.6931471805599453), x));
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
  biased = as_ulong8(rounded) + 0x3fful;
  exponential[0] = select(select((horner_7 + horner_8 * rest + horner_9 * t) * as_double8(biased << 0x34ul), 1e+308 * x, 709.0 < x), (double8)(0.0), x < -708.0);
}
