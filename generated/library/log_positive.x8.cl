// log x for a positive normal number: x = 2^e·m with m near 1, and log m = 2 atanh((m − 1)/(m + 1)).
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

static __attribute__((always_inline)) void log_positive(double8 x, double8 *logarithm)
{
  double8 exponent;
  double8 horner;
  double8 horner_2;
  double8 horner_3;
  double8 horner_4;
  double8 horner_5;
  ulong8 t;
  double8 t_2;
  double8 t_3;
  double8 t_4;
  double8 t_5;
  double8 t_6;

  t = as_ulong8(x) + 0x95f619980c433ul;
  exponent = as_double8(t >> 0x34ul | 0x4330000000000000ul) - 4503599627371519.0;
  t_2 = as_double8((t & 0xffffffffffffful) + 0x3fe6a09e667f3bcdul);
  t_3 = (t_2 - 1.0) / (t_2 + 1.0);
  t_4 = t_3 * t_3;
  t_5 = t_4 * t_4;
  t_6 = t_5 * t_4;
  horner = 0.1531252814836419 * t_6 + 0.2857142876064168;
  horner_2 = 0.14809710360655273 * t_6 + 0.22222197056726048;
  horner_3 = horner * t_6 + 2.0;
  horner_4 = horner_2 * t_6 + 0.6666666666666765;
  horner_5 = 0.18183631680229329 * t_6 + 0.3999999999930234;
  logarithm[0] = 0.6931471805599453 * exponent + t_3 * (horner_3 + horner_4 * t_4 + horner_5 * t_5);
}
