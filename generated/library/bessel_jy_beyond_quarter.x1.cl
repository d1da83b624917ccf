// J and Y for x ≥ 1/4.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "log_positive.x1.cl"
#include "bessel_jy_beyond_2.x1.cl"

static __attribute__((always_inline)) void bessel_jy_beyond_quarter(double square, double *J0, double *J1_x, double *Y0, double *Y1_x)
{
  double J0_2;
  double J1_x_2;
  double Y0_2;
  double Y1_x_2;
  int branch;
  int branch_2;
  double horner;
  double horner_10;
  double horner_11;
  double horner_12;
  double horner_13;
  double horner_14;
  double horner_15;
  double horner_16;
  double horner_17;
  double horner_18;
  double horner_19;
  double horner_2;
  double horner_20;
  double horner_21;
  double horner_22;
  double horner_23;
  double horner_24;
  double horner_25;
  double horner_26;
  double horner_27;
  double horner_28;
  double horner_29;
  double horner_3;
  double horner_30;
  double horner_31;
  double horner_32;
  double horner_4;
  double horner_5;
  double horner_6;
  double horner_7;
  double horner_8;
  double horner_9;
  double logarithm;
  double part;
  double part_2;
  double part_3;
  double part_4;
  double t;

  part = square;
  part_2 = square;
  part_3 = square;
  part_4 = square;
  branch = square < 4.0;
  if (branch)
  {
    horner = 8.877987769342109e-15 * square - 2.3990306659031258e-12;
    horner_2 = 4.959832941234873e-16 * square - 1.4998602826438398e-13;
    horner_3 = -1.598120942818184e-14 * square + 4.136493288404267e-12;
    horner_4 = -9.106443355474225e-16 * square + 2.6458732000662907e-13;
    horner_5 = horner * square + 4.709350690926211e-10;
    horner_6 = horner_2 * square + 3.36385424511786e-11;
    horner_7 = horner_3 * square - 7.692795114321016e-10;
    horner_8 = horner_4 * square - 5.6478791959294645e-11;
    horner_9 = horner_5 * square - 6.781680451193286e-08;
    horner_10 = horner_6 * square - 5.651401561409942e-09;
    horner_11 = horner_7 * square + 1.0358469337793978e-07;
    horner_12 = horner_8 * square + 8.931876202840906e-09;
    horner_13 = horner_9 * square + 6.7816839783314956e-06;
    horner_14 = horner_10 * square + 6.78168400295743e-07;
    horner_15 = horner_11 * square - 9.495005112656502e-06;
    horner_16 = horner_12 * square - 9.92674057216121e-07;
    horner_17 = horner_13 * square - 0.00043402777773935715;
    horner_18 = horner_14 * square - 5.4253472220293464e-05;
    horner_19 = horner_15 * square + 0.0005386026667897327;
    horner_20 = horner_16 * square + 7.164268749606693e-05;
    horner_21 = horner_17 * square + 0.01562499999998504;
    horner_22 = horner_18 * square + 0.002604166666665916;
    horner_23 = horner_19 * square - 0.01607396802591042;
    horner_24 = horner_20 * square - 0.0029553053360784035;
    horner_25 = horner_21 * square - 0.24999999999999775;
    horner_26 = horner_22 * square - 0.06249999999999989;
    horner_27 = horner_23 * square + 0.17760601686906294;
    horner_28 = horner_24 * square + 0.05434868816051003;
    horner_29 = horner_25 * square + 1.0;
    horner_30 = horner_26 * square + 0.5;
    horner_31 = horner_27 * square - 0.07380429510868712;
    horner_32 = horner_28 * square - 0.19605709064623894;
    log_positive(square, &logarithm);
    t = 0.3183098861837907 * logarithm;
    part = horner_29;
    part_2 = horner_30;
    part_3 = horner_31 + t * horner_29;
    part_4 = horner_32 + t * horner_30 - 0.6366197723675814 * (1.0 / square);
  }
  branch_2 = 4.0 <= square;
  if (branch_2)
  {
    bessel_jy_beyond_2(square, &J0_2, &J1_x_2, &Y0_2, &Y1_x_2);
    part = ((4.0 <= square) ? J0_2 : part);
    part_2 = ((4.0 <= square) ? J1_x_2 : part_2);
    part_3 = ((4.0 <= square) ? Y0_2 : part_3);
    part_4 = ((4.0 <= square) ? Y1_x_2 : part_4);
  }
  J0[0] = part;
  J1_x[0] = part_2;
  Y0[0] = part_3;
  Y1_x[0] = part_4;
}
