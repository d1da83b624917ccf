// K₀(w) and K₁(w)/w. The left half plane is reached counter-clockwise if `turn` is 1, clockwise if −1.
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "bessel_k_right.x8.cl"
#include "bessel_i_complex.x8.cl"

static __attribute__((always_inline)) void bessel_k_complex(double8 re, double8 im, double8 turn, double8 shift, double8 *K0_re, double8 *K0_im, double8 *K1_re, double8 *K1_im)
{
  double8 I0_im;
  double8 I0_re;
  double8 I1_im;
  double8 I1_re;
  double8 K0_im_2;
  double8 K0_re_2;
  double8 K1_im_2;
  double8 K1_re_2;
  int branch;
  double8 part;
  double8 part_2;
  double8 part_3;
  double8 part_4;
  double8 t;
  double8 t_2;

  t = copysign((double8)(1.0), re);
  bessel_k_right(re * t, im * t, shift, &K0_re_2, &K0_im_2, &K1_re_2, &K1_im_2);
  part = K0_re_2;
  part_2 = K0_im_2;
  part_3 = K1_re_2;
  part_4 = K1_im_2;
  branch = any(t < 0.0);
  if (branch)
  {
    bessel_i_complex(re, im, shift, &I0_re, &I0_im, &I1_re, &I1_im);
    t_2 = 3.141592653589793 * turn;
    part = select(part, part + I0_im * t_2, t < 0.0);
    part_2 = select(part_2, part_2 - I0_re * t_2, t < 0.0);
    part_3 = select(part_3, part_3 - I1_im * t_2, t < 0.0);
    part_4 = select(part_4, part_4 + I1_re * t_2, t < 0.0);
  }
  K0_re[0] = part;
  K0_im[0] = part_2;
  K1_re[0] = part_3;
  K1_im[0] = part_4;
}
