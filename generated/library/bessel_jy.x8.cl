// J₀(x), J₁(x)/x, Y₀(x) and Y₁(x)/x, from x². Near fields, where most time goes, take the shortest series.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "log_positive.x8.cl"
#include "bessel_jy_beyond_quarter.x8.cl"

static __attribute__((always_inline)) void bessel_jy(double8 square, double8 *J0, double8 *J1_x, double8 *Y0, double8 *Y1_x)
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
  double8 horner_2;
  double8 horner_3;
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
  branch = any(square < 0.0625);
  if (branch)
  {
    horner = 6.7710951168534474e-06 * square - 0.0004340271988268779;
    horner_2 = 6.77285904629747e-07 * square - 5.425342396990308e-05;
    horner_3 = -9.47883228914514e-06 * square + 0.0005386017826179291;
    horner_4 = -9.912793516909785e-07 * square + 7.164261124213415e-05;
    horner_5 = horner * square + 0.015624999987078291;
    horner_6 = horner_2 * square + 0.002604166665589699;
    horner_7 = horner_3 * square - 0.01607396800620297;
    horner_8 = horner_4 * square - 0.002955305334377811;
    horner_9 = horner_5 * square - 0.24999999999989905;
    horner_10 = horner_6 * square - 0.06249999999999158;
    horner_11 = horner_7 * square + 0.17760601686891297;
    horner_12 = horner_8 * square + 0.05434868816049695;
    horner_13 = horner_9 * square + 0.9999999999999999;
    horner_14 = horner_10 * square + 0.5;
    horner_15 = horner_11 * square - 0.07380429510868704;
    horner_16 = horner_12 * square - 0.19605709064623894;
    log_positive(square, &logarithm);
    t = 0.3183098861837907 * logarithm;
    part = horner_13;
    part_2 = horner_14;
    part_3 = horner_15 + t * horner_13;
    part_4 = horner_16 + t * horner_14 - 0.6366197723675814 * (1.0 / square);
  }
  branch_2 = any(0.0625 <= square);
  if (branch_2)
  {
    bessel_jy_beyond_quarter(square, &J0_2, &J1_x_2, &Y0_2, &Y1_x_2);
    part = select(part, J0_2, 0.0625 <= square);
    part_2 = select(part_2, J1_x_2, 0.0625 <= square);
    part_3 = select(part_3, Y0_2, 0.0625 <= square);
    part_4 = select(part_4, Y1_x_2, 0.0625 <= square);
  }
  J0[0] = part;
  J1_x[0] = part_2;
  Y0[0] = part_3;
  Y1_x[0] = part_4;
}
