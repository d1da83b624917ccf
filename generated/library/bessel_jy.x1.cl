// J₀(x), J₁(x)/x, Y₀(x) and Y₁(x)/x, from x². Near fields, where most time goes, take the shortest series.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "log_positive.x1.cl"
#include "bessel_jy_beyond_quarter.x1.cl"

static __attribute__((always_inline)) void bessel_jy(double square, double *J0, double *J1_x, double *Y0, double *Y1_x)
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
  double horner_2;
  double horner_3;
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
  branch = square < 0.0625;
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
  branch_2 = 0.0625 <= square;
  if (branch_2)
  {
    bessel_jy_beyond_quarter(square, &J0_2, &J1_x_2, &Y0_2, &Y1_x_2);
    part = ((0.0625 <= square) ? J0_2 : part);
    part_2 = ((0.0625 <= square) ? J1_x_2 : part_2);
    part_3 = ((0.0625 <= square) ? Y0_2 : part_3);
    part_4 = ((0.0625 <= square) ? Y1_x_2 : part_4);
  }
  J0[0] = part;
  J1_x[0] = part_2;
  Y0[0] = part_3;
  Y1_x[0] = part_4;
}
