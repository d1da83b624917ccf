// K₀(w) and K₁(w)/w. The left half plane is reached counter-clockwise if `turn` is 1, clockwise if −1.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "bessel_k_right.x1.cl"
#include "bessel_i_complex.x1.cl"

static __attribute__((always_inline)) void bessel_k_complex(double re, double im, double turn, double shift, double *K0_re, double *K0_im, double *K1_re, double *K1_im)
{
  double I0_im;
  double I0_re;
  double I1_im;
  double I1_re;
  double K0_im_2;
  double K0_re_2;
  double K1_im_2;
  double K1_re_2;
  int branch;
  double part;
  double part_2;
  double part_3;
  double part_4;
  double t;
  double t_2;

  t = copysign(1.0, re);
  bessel_k_right(re * t, im * t, shift, &K0_re_2, &K0_im_2, &K1_re_2, &K1_im_2);
  part = K0_re_2;
  part_2 = K0_im_2;
  part_3 = K1_re_2;
  part_4 = K1_im_2;
  branch = t < 0.0;
  if (branch)
  {
    bessel_i_complex(re, im, shift, &I0_re, &I0_im, &I1_re, &I1_im);
    t_2 = 3.141592653589793 * turn;
    part = ((t < 0.0) ? part + I0_im * t_2 : part);
    part_2 = ((t < 0.0) ? part_2 - I0_re * t_2 : part_2);
    part_3 = ((t < 0.0) ? part_3 - I1_im * t_2 : part_3);
    part_4 = ((t < 0.0) ? part_4 + I1_re * t_2 : part_4);
  }
  K0_re[0] = part;
  K0_im[0] = part_2;
  K1_re[0] = part_3;
  K1_im[0] = part_4;
}
