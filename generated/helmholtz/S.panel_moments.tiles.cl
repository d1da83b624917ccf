// K = S[G]
// G = I*hankel1(0, k*r)/4    (helmholtz)
// K is complex, 1 x 1
// Launch: tile_count work-groups of 32; a tile has up to 32 targets
// Arrays are in C order, with no padding. A last axis of 2 holds a real and an imaginary part
//
// tile_count   the number of work-groups
// task_count   the number of (target, panel) pairs; a tile takes consecutive ones
// order        the expansion order
// sides        1, or 2 to add the expansion about the opposite centre
// halves       1 to use the first extent alone, or 2
// nodes        the rows of `rule`
// terms        the Chebyshev coefficients of a panel, at most 36
// moments      the moments wanted for each entry of K, at most 32
// parameters   double[2]: p0 = k (positive) (2)
// rule         double[nodes][2]: node v and weight of a Gauss rule on (0, 1)
// shapes       double[panels][terms][4]: the coefficients of T_k(s) in x, y, dx/ds and dy/ds, where T_k is the
//              Chebyshev polynomial and s runs from -1 to 1 along the panel. The normal is to the right
// panels       int[task_count]: each task's panel
// tasks        double[task_count][10]: s0 (1), scale (1), extents (2), target - point at s0 (2),
//              target - centre (2), the target's unit normal (2)
// results      double[task_count][moments][1][1][2]: moment k is the integral of T_k(s) times
//              the local expansion of K, in arc length. An extent adds s = s0 + scale*sinh(extent*v),
//              so extents asinh((1 - s0)/scale) and -asinh((1 + s0)/scale) cover the panel
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "exp_real.x1.cl"
#include "bessel_jy.x1.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) panel_moments(int const tile_count, int const task_count, int const order, int const sides, int const halves, int const nodes, int const terms, int const moments, __global double const *__restrict__ parameters, __global double const *__restrict__ rule, __global double const *__restrict__ shapes, __global int const *__restrict__ panels, __global double const *__restrict__ tasks, __global double *__restrict__ results)
{
  double J0;
  double J1_x;
  double T;
  double T_2;
  double T_before;
  double T_before_2;
  double Y0;
  double Y1_x;
  int blank_stop;
  int branch;
  double clenshaw;
  double clenshaw_2;
  double clenshaw_im;
  double clenshaw_im_2;
  double clenshaw_re;
  double clenshaw_re_2;
  int column_stop;
  int down_2_stop;
  int down_3_stop;
  int down_stop;
  double entry;
  double entry_im;
  double entry_re;
  double exponential;
  double extent;
  double factors[65];
  int first_task;
  int flank_stop;
  double inverse_factorial;
  int k_2_stop;
  int k_stop;
  int l_stop;
  double moment[64];
  int node_stop;
  double offset;
  double offset_2;
  double p0;
  int panel;
  double ratio_power;
  double ratio_power_2;
  double regular;
  double regular_above;
  double regular_table[69];
  int row;
  double run;
  double s;
  double s0;
  double scale;
  double secant_im;
  double secant_re;
  double secants_im[36];
  double secants_re[36];
  int side_stop;
  double speed;
  int t;
  double t_10;
  int t_11;
  int t_12;
  int t_13;
  double t_14;
  int t_15;
  int t_16;
  double t_17;
  double t_18;
  double t_19;
  int t_2;
  int t_20;
  double t_21;
  int t_22;
  double t_23;
  double t_24;
  double t_25;
  double t_26;
  double t_27;
  double t_28;
  double t_29;
  double t_3;
  double t_30;
  double t_31;
  double t_32;
  double t_33;
  double t_34;
  double t_35;
  double t_36;
  double t_37;
  double t_38;
  double t_39;
  double t_4;
  double t_40;
  double t_41;
  int t_42;
  double t_43;
  double t_44;
  double t_45;
  double t_46;
  double t_47;
  int t_48;
  int t_49;
  int t_5;
  double t_50;
  double t_6;
  double t_7;
  double t_8;
  double t_9;
  int term_stop;
  int up_stop;
  double velocities_im[36];
  double velocities_re[36];
  double velocity_im;
  double velocity_re;
  double z;
  double z_2;

  first_task = 32 * gid(0);
  t = first_task + lid(0);
  row = min(t, task_count - 1);
  t_2 = 10 * row;
  s0 = tasks[t_2];
  scale = tasks[t_2 + 1];
  offset = tasks[t_2 + 4];
  offset_2 = tasks[t_2 + 5];
  z = tasks[t_2 + 6];
  z_2 = tasks[t_2 + 7];
  p0 = parameters[0];
  t_3 = p0 * p0;
  t_4 = 0.25 * t_3 * (z * z + z_2 * z_2);
  t_5 = order + 25 + 1;
  t_6 = convert_double(t_5);
  regular = 1.0;
  regular_above = 1.0;
  term_stop = 18;
  for (int term = 0; term <= -1 + term_stop; ++term)
  {
    t_7 = -convert_double(term) + 18.0;
    t_8 = t_7 + t_6;
    regular = -t_4 * (1.0 / (t_7 * t_8)) * regular + 1.0;
    regular_above = -t_4 * (1.0 / (t_7 * (t_8 + 1.0))) * regular_above + 1.0;
  }
  down_stop = t_5;
  for (int down = 0; down <= -1 + down_stop; ++down)
  {
    t_9 = t_6 - convert_double(down);
    t_10 = regular - t_4 * (1.0 / (t_9 * (t_9 + 1.0))) * regular_above;
    regular_above = regular;
    regular = t_10;
    regular_table[min(t_5 - down - 1, order)] = t_10;
  }
  inverse_factorial = 1.0;
  t_11 = order + 1;
  up_stop = t_11;
  for (int up = 1; up <= -1 + up_stop; ++up)
  {
    inverse_factorial = inverse_factorial * (1.0 / convert_double(up));
    regular_table[up] = regular_table[up] * inverse_factorial;
  }
  panel = panels[row];
  clenshaw_re = 0.0;
  clenshaw_im = 0.0;
  clenshaw_re_2 = 0.0;
  clenshaw_im_2 = 0.0;
  t_12 = terms - 1;
  t_13 = panel * 4 * terms;
  t_14 = 2.0 * s0;
  down_2_stop = terms;
  for (int down_2 = 0; down_2 <= -1 + down_2_stop; ++down_2)
  {
    t_15 = t_12 - down_2;
    t_16 = 4 * t_15;
    velocities_re[t_15] = shapes[t_13 + t_16 + 2];
    velocities_im[t_15] = shapes[t_13 + t_16 + 3];
    secants_re[t_15] = 2.0 * clenshaw_re;
    secants_im[t_15] = 2.0 * clenshaw_im;
    t_17 = clenshaw_re;
    clenshaw_re = shapes[t_13 + t_16] + clenshaw_re * t_14 - clenshaw_re_2;
    t_18 = clenshaw_im;
    clenshaw_im = shapes[t_13 + t_16 + 1] + clenshaw_im * t_14 - clenshaw_im_2;
    clenshaw_re_2 = t_17;
    clenshaw_im_2 = t_18;
  }
  secants_re[0] = clenshaw_re_2;
  secants_im[0] = clenshaw_im_2;
  t_19 = 0.5 * scale;
  t_20 = 2 * moments;
  blank_stop = t_20;
  for (int blank = 0; blank <= -1 + blank_stop; ++blank)
    moment[blank] = 0.0;
  flank_stop = halves;
  for (int flank = 0; flank <= -1 + flank_stop; ++flank)
  {
    extent = tasks[t_2 + flank + 2];
    t_21 = t_19 * fabs(extent);
    node_stop = nodes;
    for (int node = 0; node <= -1 + node_stop; ++node)
    {
      t_22 = 2 * node;
      exp_real(extent * rule[t_22], &exponential);
      t_23 = 1.0 / exponential;
      run = t_19 * (exponential - t_23);
      s = s0 + run;
      T = 1.0;
      T_before = s;
      secant_re = 0.0;
      secant_im = 0.0;
      velocity_re = 0.0;
      velocity_im = 0.0;
      t_24 = 2.0 * s;
      k_stop = terms;
      for (int k = 0; k <= -1 + k_stop; ++k)
      {
        secant_re = secant_re + secants_re[k] * T;
        secant_im = secant_im + secants_im[k] * T;
        velocity_re = velocity_re + velocities_re[k] * T;
        velocity_im = velocity_im + velocities_im[k] * T;
        t_25 = T;
        T = t_24 * T - T_before;
        T_before = t_25;
      }
      t_26 = secant_re * run - offset;
      t_27 = secant_im * run - offset_2;
      speed = sqrt(velocity_re * velocity_re + velocity_im * velocity_im);
      t_28 = t_21 * rule[t_22 + 1] * (exponential + t_23) * speed;
      entry_re = 0.0;
      entry_im = 0.0;
      side_stop = sides;
      for (int side = 0; side <= -1 + side_stop; ++side)
      {
        t_29 = -2.0 * convert_double(side) + 1.0;
        t_30 = z * t_29;
        t_31 = z_2 * t_29;
        t_32 = t_26 + t_30;
        t_33 = t_27 + t_31;
        t_34 = t_32 * t_32 + t_33 * t_33;
        t_35 = 1.0 / t_34;
        t_36 = (t_30 * t_32 + t_31 * t_33) * t_35;
        t_37 = (t_30 * t_30 + t_31 * t_31) * t_35;
        ratio_power = t_36;
        ratio_power_2 = 1.0;
        t_38 = t_36 + t_36;
        factors[0] = 0.5 * regular_table[0];
        l_stop = t_11;
        for (int l = 1; l <= -1 + l_stop; ++l)
        {
          t_39 = ratio_power;
          ratio_power = ratio_power * t_38 - ratio_power_2 * t_37;
          ratio_power_2 = t_39;
          factors[l] = regular_table[l] * t_39;
        }
        t_40 = t_3 * t_34;
        t_41 = 0.25 * t_40;
        clenshaw = 0.0;
        clenshaw_2 = 0.0;
        down_3_stop = order;
        for (int down_3 = 0; down_3 <= -1 + down_3_stop; ++down_3)
        {
          t_42 = order - down_3;
          t_43 = clenshaw;
          clenshaw = factors[t_42] - t_41 * clenshaw_2 + clenshaw * convert_double(t_42);
          clenshaw_2 = t_43;
        }
        bessel_jy(t_40, &J0, &J1_x, &Y0, &Y1_x);
        t_44 = factors[0] - t_41 * clenshaw_2;
        t_45 = clenshaw * 0.5 * t_40;
        entry_re = entry_re - 0.5 * (Y0 * t_44 + Y1_x * t_45);
        entry_im = entry_im + 0.5 * (J0 * t_44 + J1_x * t_45);
      }
      t_46 = entry_re * t_28;
      t_47 = entry_im * t_28;
      T_2 = 1.0;
      T_before_2 = s;
      k_2_stop = moments;
      for (int k_2 = 0; k_2 <= -1 + k_2_stop; ++k_2)
      {
        t_48 = 2 * k_2;
        moment[t_48] = moment[t_48] + T_2 * t_46;
        t_49 = t_48 + 1;
        moment[t_49] = moment[t_49] + T_2 * t_47;
        t_50 = T_2;
        T_2 = t_24 * T_2 - T_before_2;
        T_before_2 = t_50;
      }
    }
  }
  column_stop = t_20;
  for (int column = 0; column <= -1 + column_stop; ++column)
  {
    entry = moment[column];
    branch = t < task_count;
    if (branch)
      results[row * t_20 + column] = entry;
  }
}
