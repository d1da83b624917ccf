// K = D[G]
// G = -log(r)/(2*pi)    (laplace)
// K is real, 1 x 1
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
// parameters   double[1]: unused
// rule         double[nodes][2]: node v and weight of a Gauss rule on (0, 1)
// shapes       double[panels][terms][4]: the coefficients of T_k(s) in x, y, dx/ds and dy/ds, where T_k is the
//              Chebyshev polynomial and s runs from -1 to 1 along the panel. The normal is to the right
// panels       int[task_count]: each task's panel
// tasks        double[task_count][10]: s0 (1), scale (1), extents (2), target - point at s0 (2),
//              target - centre (2), the target's unit normal (2)
// results      double[task_count][moments][1][1][1]: moment k is the integral of T_k(s) times
//              the local expansion of K, in arc length. An extent adds s = s0 + scale*sinh(extent*v),
//              so extents asinh((1 - s0)/scale) and -asinh((1 + s0)/scale) cover the panel
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "exp_real.x1.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) panel_moments(int const tile_count, int const task_count, int const order, int const sides, int const halves, int const nodes, int const terms, int const moments, __global double const *__restrict__ parameters, __global double const *__restrict__ rule, __global double const *__restrict__ shapes, __global int const *__restrict__ panels, __global double const *__restrict__ tasks, __global double *__restrict__ results)
{
  double T;
  double T_2;
  double T_before;
  double T_before_2;
  int blank_stop;
  int branch;
  double clenshaw_im;
  double clenshaw_im_2;
  double clenshaw_re;
  double clenshaw_re_2;
  int column_stop;
  int down_stop;
  double entry;
  double entry_re;
  double exponential;
  double extent;
  int first_task;
  int flank_stop;
  int k_2_stop;
  int k_stop;
  int l_stop;
  double moment[32];
  int node_stop;
  double offset;
  double offset_2;
  int panel;
  double ratio_power_im;
  double ratio_power_re;
  int row;
  double run;
  double s;
  double s0;
  double scale;
  double secant_im;
  double secant_re;
  double secants_im[36];
  double secants_re[36];
  double series_re;
  int side_stop;
  double speed;
  int t;
  double t_10;
  int t_11;
  double t_12;
  int t_13;
  double t_14;
  double t_15;
  double t_16;
  double t_17;
  double t_18;
  double t_19;
  int t_2;
  double t_20;
  double t_21;
  double t_22;
  double t_23;
  double t_24;
  double t_25;
  double t_26;
  double t_27;
  double t_28;
  double t_29;
  int t_3;
  double t_30;
  double t_31;
  double t_32;
  double t_33;
  double t_34;
  double t_35;
  double t_36;
  double t_37;
  double t_38;
  int t_4;
  double t_5;
  int t_6;
  int t_7;
  double t_8;
  double t_9;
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
  panel = panels[row];
  clenshaw_re = 0.0;
  clenshaw_im = 0.0;
  clenshaw_re_2 = 0.0;
  clenshaw_im_2 = 0.0;
  t_3 = terms - 1;
  t_4 = panel * 4 * terms;
  t_5 = 2.0 * s0;
  down_stop = terms;
  for (int down = 0; down <= -1 + down_stop; ++down)
  {
    t_6 = t_3 - down;
    t_7 = 4 * t_6;
    velocities_re[t_6] = shapes[t_4 + t_7 + 2];
    velocities_im[t_6] = shapes[t_4 + t_7 + 3];
    secants_re[t_6] = 2.0 * clenshaw_re;
    secants_im[t_6] = 2.0 * clenshaw_im;
    t_8 = clenshaw_re;
    clenshaw_re = shapes[t_4 + t_7] + clenshaw_re * t_5 - clenshaw_re_2;
    t_9 = clenshaw_im;
    clenshaw_im = shapes[t_4 + t_7 + 1] + clenshaw_im * t_5 - clenshaw_im_2;
    clenshaw_re_2 = t_8;
    clenshaw_im_2 = t_9;
  }
  secants_re[0] = clenshaw_re_2;
  secants_im[0] = clenshaw_im_2;
  t_10 = 0.5 * scale;
  t_11 = order + 1;
  blank_stop = moments;
  for (int blank = 0; blank <= -1 + blank_stop; ++blank)
    moment[blank] = 0.0;
  flank_stop = halves;
  for (int flank = 0; flank <= -1 + flank_stop; ++flank)
  {
    extent = tasks[t_2 + flank + 2];
    t_12 = t_10 * fabs(extent);
    node_stop = nodes;
    for (int node = 0; node <= -1 + node_stop; ++node)
    {
      t_13 = 2 * node;
      exp_real(extent * rule[t_13], &exponential);
      t_14 = 1.0 / exponential;
      run = t_10 * (exponential - t_14);
      s = s0 + run;
      T = 1.0;
      T_before = s;
      secant_re = 0.0;
      secant_im = 0.0;
      velocity_re = 0.0;
      velocity_im = 0.0;
      t_15 = 2.0 * s;
      k_stop = terms;
      for (int k = 0; k <= -1 + k_stop; ++k)
      {
        secant_re = secant_re + secants_re[k] * T;
        secant_im = secant_im + secants_im[k] * T;
        velocity_re = velocity_re + velocities_re[k] * T;
        velocity_im = velocity_im + velocities_im[k] * T;
        t_16 = T;
        T = t_15 * T - T_before;
        T_before = t_16;
      }
      t_17 = secant_re * run - offset;
      t_18 = secant_im * run - offset_2;
      speed = sqrt(velocity_re * velocity_re + velocity_im * velocity_im);
      t_19 = 1.0 / speed;
      t_20 = velocity_im * t_19;
      t_21 = velocity_re * t_19;
      entry_re = 0.0;
      side_stop = sides;
      for (int side = 0; side <= -1 + side_stop; ++side)
      {
        t_22 = -2.0 * convert_double(side) + 1.0;
        t_23 = z * t_22;
        t_24 = z_2 * t_22;
        t_25 = t_17 + t_23;
        t_26 = t_18 + t_24;
        t_27 = 1.0 / (t_25 * t_25 + t_26 * t_26);
        t_28 = t_25 * t_27;
        t_29 = t_26 * t_27;
        t_30 = t_20 * t_28 - t_21 * t_29;
        t_31 = -t_20 * t_29 - t_21 * t_28;
        t_32 = (t_23 * t_25 + t_24 * t_26) * t_27;
        t_33 = (-t_23 * t_26 + t_24 * t_25) * t_27;
        ratio_power_re = t_32;
        ratio_power_im = t_33;
        series_re = 0.0;
        l_stop = t_11;
        for (int l = 1; l <= -1 + l_stop; ++l)
        {
          t_34 = ratio_power_re;
          t_35 = ratio_power_re * t_33 + ratio_power_im * t_32;
          ratio_power_re = ratio_power_re * t_32 - ratio_power_im * t_33;
          t_36 = ratio_power_im;
          ratio_power_im = t_35;
          series_re = series_re - (t_34 * t_30 - t_36 * t_31);
        }
        entry_re = entry_re - 0.15915494309189535 * t_27 * (t_20 * t_25 - t_21 * t_26) + 0.15915494309189535 * series_re;
      }
      t_37 = entry_re * t_12 * rule[t_13 + 1] * (exponential + t_14) * speed;
      T_2 = 1.0;
      T_before_2 = s;
      k_2_stop = moments;
      for (int k_2 = 0; k_2 <= -1 + k_2_stop; ++k_2)
      {
        moment[k_2] = moment[k_2] + T_2 * t_37;
        t_38 = T_2;
        T_2 = t_15 * T_2 - T_before_2;
        T_before_2 = t_38;
      }
    }
  }
  column_stop = moments;
  for (int column = 0; column <= -1 + column_stop; ++column)
  {
    entry = moment[column];
    branch = t < task_count;
    if (branch)
      results[row * moments + column] = entry;
  }
}
