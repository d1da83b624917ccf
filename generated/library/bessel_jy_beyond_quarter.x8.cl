// J and Y for x ≥ 1/4.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "log_positive.x8.cl"
#include "bessel_jy_beyond_2.x8.cl"

static __attribute__((always_inline)) void bessel_jy_beyond_quarter(double8 square, double8 *J0, double8 *J1_x, double8 *Y0, double8 *Y1_x)
{
  double8 J0_2;
  double8 J1_x_2;
  double8 Y0_2;
  double8 Y1_x_2;
  int branch;
  int branch_2;
  double8 horner;
  double8 horner_10;
  double8 horner_11;
  double8 horner_12;
  double8 horner_13;
  double8 horner_14;
  double8 horner_15;
  double8 horner_16;
  double8 horner_17;
  double8 horner_18;
  double8 horner_19;
  double8 horner_2;
  double8 horner_20;
  double8 horner_21;
  double8 horner_22;
  double8 horner_23;
  double8 horner_24;
  double8 horner_25;
  double8 horner_26;
  double8 horner_27;
  double8 horner_28;
  double8 horner_29;
  double8 horner_3;
  double8 horner_30;
  double8 horner_31;
  double8 horner_32;
  double8 horner_4;
  double8 horner_5;
  double8 horner_6;
  double8 horner_7;
  double8 horner_8;
  double8 horner_9;
  double8 logarithm;
  double8 part;
  double8 part_2;
  double8 part_3;
  double8 part_4;
  double8 t;

  part = square;
  part_2 = square;
  part_3 = square;
  part_4 = square;
  branch = any(square < 4.0);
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
  branch_2 = any(4.0 <= square);
  if (branch_2)
  {
    bessel_jy_beyond_2(square, &J0_2, &J1_x_2, &Y0_2, &Y1_x_2);
    part = select(part, J0_2, 4.0 <= square);
    part_2 = select(part_2, J1_x_2, 4.0 <= square);
    part_3 = select(part_3, Y0_2, 4.0 <= square);
    part_4 = select(part_4, Y1_x_2, 4.0 <= square);
  }
  J0[0] = part;
  J1_x[0] = part_2;
  Y0[0] = part_3;
  Y1_x[0] = part_4;
}
