// log x for a positive normal number: x = 2^e·m with m near 1, and log m = 2 atanh((m − 1)/(m + 1)).
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

static __attribute__((always_inline)) void log_positive(double x, double *logarithm)
{
  double exponent;
  double horner;
  double horner_2;
  double horner_3;
  double horner_4;
  double horner_5;
  ulong t;
  double t_2;
  double t_3;
  double t_4;
  double t_5;
  double t_6;

  t = as_ulong(x) + 0x95f619980c433ul;
  exponent = as_double(t >> 0x34ul | 0x4330000000000000ul) - 4503599627371519.0;
  t_2 = as_double((t & 0xffffffffffffful) + 0x3fe6a09e667f3bcdul);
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
