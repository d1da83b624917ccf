// K = D[G] + c1 S[G]
// G = [[(d_0**2/r**2 + (4*nu - 3)*log(r))/(8*pi*mu*(1 - nu)), d_0*d_1/(8*pi*mu*(1 - nu)*r**2)],
//     [d_0*d_1/(8*pi*mu*(1 - nu)*r**2), (d_1**2/r**2 + (4*nu - 3)*log(r))/(8*pi*mu*(1 - nu))]]    (elasticity)
// K is real, 2 x 2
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
// parameters   double[6]: p0 = mu (positive) (2), p1 = nu (positive) (2), p2 = c1 (real) (2)
// rule         double[nodes][2]: node v and weight of a Gauss rule on (0, 1)
// shapes       double[panels][terms][4]: the coefficients of T_k(s) in x, y, dx/ds and dy/ds, where T_k is the
//              Chebyshev polynomial and s runs from -1 to 1 along the panel. The normal is to the right
// panels       int[task_count]: each task's panel
// tasks        double[task_count][10]: s0 (1), scale (1), extents (2), target - point at s0 (2),
//              target - centre (2), the target's unit normal (2)
// results      double[task_count][moments][2][2][1]: moment k is the integral of T_k(s) times
//              the local expansion of K, in arc length. An extent adds s = s0 + scale*sinh(extent*v),
//              so extents asinh((1 - s0)/scale) and -asinh((1 + s0)/scale) cover the panel
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "exp_real.x1.cl"
#include "log_positive.x1.cl"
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
  double entry_re_2;
  double entry_re_3;
  double entry_re_4;
  double exponential;
  double extent;
  int first_task;
  int flank_stop;
  int k_2_stop;
  int k_stop;
  double logarithm;
  double moment[128];
  int node_stop;
  double offset;
  double offset_2;
  double p0;
  double p1;
  double p2;
  int panel;
  double partial_re;
  double partial_re_2;
  double partial_re_3;
  double partial_re_4;
  double partial_re_5;
  double partial_re_6;
  double past;
  double past_10;
  double past_11;
  double past_2;
  double past_3;
  double past_4;
  double past_5;
  double past_6;
  double past_7;
  double past_8;
  double past_9;
  int power_stop;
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
  double t_100;
  double t_101;
  double t_102;
  double t_103;
  int t_104;
  int t_105;
  int t_106;
  int t_107;
  double t_108;
  double t_11;
  double t_12;
  double t_13;
  double t_14;
  double t_15;
  double t_16;
  int t_17;
  int t_18;
  double t_19;
  int t_2;
  int t_20;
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
  double t_39;
  int t_4;
  double t_40;
  double t_41;
  double t_42;
  double t_43;
  double t_44;
  double t_45;
  double t_46;
  double t_47;
  double t_48;
  double t_49;
  double t_5;
  double t_50;
  double t_51;
  double t_52;
  double t_53;
  double t_54;
  double t_55;
  double t_56;
  double t_57;
  double t_58;
  double t_59;
  int t_6;
  double t_60;
  double t_61;
  double t_62;
  double t_63;
  double t_64;
  double t_65;
  double t_66;
  double t_67;
  double t_68;
  double t_69;
  int t_7;
  double t_70;
  double t_71;
  double t_72;
  double t_73;
  double t_74;
  double t_75;
  double t_76;
  double t_77;
  double t_78;
  double t_79;
  double t_8;
  double t_80;
  double t_81;
  double t_82;
  double t_83;
  double t_84;
  double t_85;
  double t_86;
  double t_87;
  double t_88;
  double t_89;
  double t_9;
  double t_90;
  double t_91;
  double t_92;
  double t_93;
  double t_94;
  double t_95;
  double t_96;
  double t_97;
  double t_98;
  double t_99;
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
  p1 = parameters[2];
  p2 = parameters[4];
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
  t_11 = 1.0 / (-p1 + 1.0);
  t_12 = 0.07957747154594767 * t_11;
  t_13 = 0.039788735772973836 * t_11 * (1.0 / p0);
  t_14 = t_13 * p2;
  t_15 = t_13 * (4.0 * p1 - 3.0) * p2;
  t_16 = -2.0 * p1 + 1.0;
  t_17 = order + 1;
  t_18 = 4 * moments;
  blank_stop = t_18;
  for (int blank = 0; blank <= -1 + blank_stop; ++blank)
    moment[blank] = 0.0;
  flank_stop = halves;
  for (int flank = 0; flank <= -1 + flank_stop; ++flank)
  {
    extent = tasks[t_2 + flank + 2];
    t_19 = t_10 * fabs(extent);
    node_stop = nodes;
    for (int node = 0; node <= -1 + node_stop; ++node)
    {
      t_20 = 2 * node;
      exp_real(extent * rule[t_20], &exponential);
      t_21 = 1.0 / exponential;
      run = t_10 * (exponential - t_21);
      s = s0 + run;
      T = 1.0;
      T_before = s;
      secant_re = 0.0;
      secant_im = 0.0;
      velocity_re = 0.0;
      velocity_im = 0.0;
      t_22 = 2.0 * s;
      k_stop = terms;
      for (int k = 0; k <= -1 + k_stop; ++k)
      {
        secant_re = secant_re + secants_re[k] * T;
        secant_im = secant_im + secants_im[k] * T;
        velocity_re = velocity_re + velocities_re[k] * T;
        velocity_im = velocity_im + velocities_im[k] * T;
        t_23 = T;
        T = t_22 * T - T_before;
        T_before = t_23;
      }
      t_24 = secant_re * run - offset;
      t_25 = secant_im * run - offset_2;
      speed = sqrt(velocity_re * velocity_re + velocity_im * velocity_im);
      t_26 = t_19 * rule[t_20 + 1] * (exponential + t_21) * speed;
      t_27 = 1.0 / speed;
      t_28 = velocity_im * t_27;
      t_29 = velocity_re * t_27;
      entry_re = 0.0;
      entry_re_2 = 0.0;
      entry_re_3 = 0.0;
      entry_re_4 = 0.0;
      side_stop = sides;
      for (int side = 0; side <= -1 + side_stop; ++side)
      {
        t_30 = -2.0 * convert_double(side) + 1.0;
        t_31 = z * t_30;
        t_32 = z_2 * t_30;
        t_33 = t_24 + t_31;
        t_34 = t_25 + t_32;
        t_35 = t_33 * t_33;
        t_36 = -t_33 * t_31 - t_31 * t_33;
        t_37 = t_31 * t_31;
        t_38 = t_34 * t_34;
        t_39 = -t_34 * t_32 - t_32 * t_34;
        t_40 = t_32 * t_32;
        t_41 = t_35 + t_38;
        t_42 = t_36 + t_39;
        t_43 = t_37 + t_40;
        t_44 = -t_28 * t_33 + t_29 * t_34;
        t_45 = t_28 * t_31 - t_29 * t_32;
        t_46 = t_12 * t_44;
        t_47 = t_12 * t_45;
        t_48 = t_28 * t_34;
        t_49 = t_28 * t_32;
        t_50 = t_29 * t_33;
        t_51 = t_29 * t_31;
        t_52 = t_16 * (t_49 + t_51);
        t_53 = t_14 * t_33;
        t_54 = t_14 * t_31;
        t_55 = t_53 * t_34;
        t_56 = -t_53 * t_32 - t_54 * t_34;
        t_57 = t_54 * t_32;
        t_58 = t_16 * (-t_51 - t_49);
        t_59 = 1.0 / t_41;
        t_60 = 2.0 * t_35;
        t_61 = t_59 * t_42;
        past = t_59;
        t_62 = t_59 * t_43;
        past_2 = 0.0;
        t_63 = 2.0 * t_36;
        t_64 = 2.0 * t_37;
        t_65 = t_59 * (t_16 + t_60 * t_59);
        past_3 = t_65;
        past_4 = 0.0;
        partial_re = 0.0;
        partial_re_2 = 0.0;
        t_66 = 0.5 * t_42;
        partial_re_3 = 0.0;
        t_67 = 2.0 * t_33;
        t_68 = t_67 * t_34;
        t_69 = t_68 * t_44;
        t_70 = 2.0 * t_31;
        t_71 = t_67 * t_32 + t_70 * t_34;
        t_72 = t_70 * t_32;
        t_73 = -t_68 * t_45 + t_71 * t_44;
        t_74 = t_71 * t_45 - t_72 * t_44;
        t_75 = t_72 * t_45;
        past_5 = 0.0;
        t_76 = t_59 * (-t_16 * (-t_48 - t_50) - t_68 * t_59 * t_44);
        past_6 = t_76;
        past_7 = 0.0;
        partial_re_4 = 0.0;
        t_77 = t_59 * (-t_16 * (t_50 + t_48) - t_68 * t_59 * t_44);
        past_8 = t_77;
        past_9 = 0.0;
        partial_re_5 = 0.0;
        t_78 = 2.0 * t_38;
        t_79 = 2.0 * t_39;
        t_80 = 2.0 * t_40;
        t_81 = t_59 * (t_16 + t_78 * t_59);
        past_10 = t_81;
        past_11 = 0.0;
        partial_re_6 = 0.0;
        power_stop = t_17;
        for (int power = 1; power <= -1 + power_stop; ++power)
        {
          t_82 = -t_61 * past - t_62 * past_2;
          t_83 = (t_60 * t_82 + t_63 * past + t_64 * past_2) * t_59 - (t_61 * past_3 + t_62 * past_4);
          partial_re = partial_re + t_83;
          partial_re_2 = partial_re_2 + t_82;
          partial_re_3 = partial_re_3 + (t_66 * past + t_43 * past_2) * (1.0 / convert_double(power));
          t_84 = ((power == 1) ? 1.0 : 0.0);
          t_85 = -t_69 * t_82 + t_73 * past + t_74 * past_2 - t_75 * past_5;
          t_86 = (-t_52 * t_84 + t_85) * t_59 - (t_61 * past_6 + t_62 * past_7);
          partial_re_4 = partial_re_4 + t_86;
          t_87 = (-t_58 * t_84 + t_85) * t_59 - (t_61 * past_8 + t_62 * past_9);
          partial_re_5 = partial_re_5 + t_87;
          t_88 = (t_78 * t_82 + t_79 * past + t_80 * past_2) * t_59 - (t_61 * past_10 + t_62 * past_11);
          partial_re_6 = partial_re_6 + t_88;
          past_5 = past_2;
          past_2 = past;
          past = t_82;
          past_4 = past_3;
          past_3 = t_83;
          past_7 = past_6;
          past_6 = t_86;
          past_9 = past_8;
          past_8 = t_87;
          past_11 = past_10;
          past_10 = t_88;
        }
        t_89 = partial_re + t_65;
        t_90 = partial_re_2 + t_59;
        t_91 = t_90 - past;
        log_positive(t_41, &logarithm);
        t_92 = 0.5 * logarithm;
        t_93 = partial_re_2 + t_59;
        t_94 = t_93 - past;
        t_95 = partial_re_2 + t_59;
        t_96 = t_95 - past;
        t_97 = partial_re_6 + t_81;
        t_98 = partial_re_2 + t_59;
        t_99 = t_98 - past;
        entry_re = entry_re + t_46 * t_89 + t_47 * (t_89 - past_3) + t_14 * t_35 * t_90 + t_14 * t_36 * t_91 + t_14 * t_37 * (t_91 - past_2) + t_15 * (partial_re_3 + t_92);
        entry_re_2 = entry_re_2 - t_12 * (partial_re_4 + t_76) + t_55 * t_93 + t_56 * t_94 + t_57 * (t_94 - past_2);
        entry_re_3 = entry_re_3 - t_12 * (partial_re_5 + t_77) + t_55 * t_95 + t_56 * t_96 + t_57 * (t_96 - past_2);
        entry_re_4 = entry_re_4 + t_46 * t_97 + t_47 * (t_97 - past_10) + t_14 * t_38 * t_98 + t_14 * t_39 * t_99 + t_14 * t_40 * (t_99 - past_2) + t_15 * (partial_re_3 + t_92);
      }
      t_100 = entry_re * t_26;
      t_101 = entry_re_2 * t_26;
      t_102 = entry_re_3 * t_26;
      t_103 = entry_re_4 * t_26;
      T_2 = 1.0;
      T_before_2 = s;
      k_2_stop = moments;
      for (int k_2 = 0; k_2 <= -1 + k_2_stop; ++k_2)
      {
        t_104 = 4 * k_2;
        moment[t_104] = moment[t_104] + T_2 * t_100;
        t_105 = t_104 + 1;
        moment[t_105] = moment[t_105] + T_2 * t_101;
        t_106 = t_104 + 2;
        moment[t_106] = moment[t_106] + T_2 * t_102;
        t_107 = t_104 + 3;
        moment[t_107] = moment[t_107] + T_2 * t_103;
        t_108 = T_2;
        T_2 = t_22 * T_2 - T_before_2;
        T_before_2 = t_108;
      }
    }
  }
  column_stop = t_18;
  for (int column = 0; column <= -1 + column_stop; ++column)
  {
    entry = moment[column];
    branch = t < task_count;
    if (branch)
      results[row * t_18 + column] = entry;
  }
}
