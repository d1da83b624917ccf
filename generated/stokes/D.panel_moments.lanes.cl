// K = D[G]
// G = [[(d_0**2/r**2 - log(r))/(4*pi*mu), d_0*d_1/(4*pi*mu*r**2)], [d_0*d_1/(4*pi*mu*r**2), (d_1**2/r**2 -
//     log(r))/(4*pi*mu)]]    (stokes)
// K is real, 2 x 2
// Launch: tile_count work-groups of 1; a tile has up to 8 targets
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
// parameters   double[2]: p0 = mu (positive) (2)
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
#include "exp_real.x8.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((vec_type_hint(double8))) __attribute__ ((reqd_work_group_size(1, 1, 1))) panel_moments(int const tile_count, int const task_count, int const order, int const sides, int const halves, int const nodes, int const terms, int const moments, __global double const *__restrict__ parameters, __global double const *__restrict__ rule, __global double const *__restrict__ shapes, __global int const *__restrict__ panels, __global double const *__restrict__ tasks, __global double *__restrict__ results)
{
  double8 T;
  double8 T_2;
  double8 T_before;
  double8 T_before_2;
  int blank_stop;
  double8 clenshaw_im;
  double8 clenshaw_im_2;
  double8 clenshaw_re;
  double8 clenshaw_re_2;
  int column_stop;
  int down_stop;
  double8 entry;
  double8 entry_re;
  double8 entry_re_2;
  double8 entry_re_3;
  double8 entry_re_4;
  double8 exponential;
  double8 extent;
  int first_task;
  int flank_stop;
  int k_2_stop;
  int k_stop;
  double8 moment[128];
  int node_stop;
  double8 offset;
  double8 offset_2;
  int panel;
  int panel_2;
  int panel_3;
  int panel_4;
  int panel_5;
  int panel_6;
  int panel_7;
  int panel_8;
  double8 partial_re;
  double8 past;
  double8 past_2;
  double8 past_3;
  int power_stop;
  int row;
  int row_2;
  int row_3;
  int row_4;
  int row_5;
  int row_6;
  int row_7;
  int row_8;
  double8 run;
  double8 s;
  double8 s0;
  double8 scale;
  double8 secant_im;
  double8 secant_re;
  double8 secants_im[36];
  double8 secants_re[36];
  int side_stop;
  double8 speed;
  int t;
  int t_10;
  int t_100;
  int t_101;
  int t_102;
  int t_103;
  int t_104;
  int t_105;
  int t_11;
  int t_12;
  int t_13;
  int t_14;
  int t_15;
  int t_16;
  int t_17;
  int t_18;
  int t_19;
  int t_2;
  double8 t_20;
  int t_21;
  int t_22;
  int t_23;
  int t_24;
  int t_25;
  double8 t_26;
  double8 t_27;
  double8 t_28;
  int t_29;
  int t_3;
  int t_30;
  int t_31;
  double8 t_32;
  int t_33;
  double8 t_34;
  double8 t_35;
  double8 t_36;
  double8 t_37;
  double8 t_38;
  double8 t_39;
  int t_4;
  double8 t_40;
  double8 t_41;
  double8 t_42;
  double t_43;
  double8 t_44;
  double8 t_45;
  double8 t_46;
  double8 t_47;
  double8 t_48;
  double8 t_49;
  int t_5;
  double8 t_50;
  double8 t_51;
  double8 t_52;
  double8 t_53;
  double8 t_54;
  double8 t_55;
  double8 t_56;
  double8 t_57;
  double8 t_58;
  double8 t_59;
  int t_6;
  double8 t_60;
  double8 t_61;
  double8 t_62;
  double8 t_63;
  double8 t_64;
  double8 t_65;
  double8 t_66;
  double8 t_67;
  double8 t_68;
  double8 t_69;
  int t_7;
  double8 t_70;
  double8 t_71;
  double8 t_72;
  double8 t_73;
  double8 t_74;
  double t_75;
  double8 t_76;
  double8 t_77;
  double8 t_78;
  double8 t_79;
  int t_8;
  double8 t_80;
  double8 t_81;
  double8 t_82;
  double8 t_83;
  double8 t_84;
  double8 t_85;
  double8 t_86;
  double8 t_87;
  double8 t_88;
  double8 t_89;
  int t_9;
  double8 t_90;
  double8 t_91;
  double8 t_92;
  int t_93;
  int t_94;
  int t_95;
  int t_96;
  double8 t_97;
  int t_98;
  int t_99;
  double8 velocities_im[36];
  double8 velocities_re[36];
  double8 velocity_im;
  double8 velocity_re;
  double8 z;
  double8 z_2;

  first_task = 8 * gid(0);
  t = task_count - 1;
  row = min(first_task, t);
  row_2 = min(first_task + 1, t);
  row_3 = min(first_task + 2, t);
  row_4 = min(first_task + 3, t);
  row_5 = min(first_task + 4, t);
  row_6 = min(first_task + 5, t);
  row_7 = min(first_task + 6, t);
  row_8 = min(first_task + 7, t);
  t_2 = 10 * row;
  t_3 = 10 * row_2;
  t_4 = 10 * row_3;
  t_5 = 10 * row_4;
  t_6 = 10 * row_5;
  t_7 = 10 * row_6;
  t_8 = 10 * row_7;
  t_9 = 10 * row_8;
  s0 = (double8)(tasks[t_2], tasks[t_3], tasks[t_4], tasks[t_5], tasks[t_6], tasks[t_7], tasks[t_8], tasks[t_9]);
  scale = (double8)(tasks[t_2 + 1], tasks[t_3 + 1], tasks[t_4 + 1], tasks[t_5 + 1], tasks[t_6 + 1], tasks[t_7 + 1], tasks[t_8 + 1], tasks[t_9 + 1]);
  offset = (double8)(tasks[t_2 + 4], tasks[t_3 + 4], tasks[t_4 + 4], tasks[t_5 + 4], tasks[t_6 + 4], tasks[t_7 + 4], tasks[t_8 + 4], tasks[t_9 + 4]);
  offset_2 = (double8)(tasks[t_2 + 5], tasks[t_3 + 5], tasks[t_4 + 5], tasks[t_5 + 5], tasks[t_6 + 5], tasks[t_7 + 5], tasks[t_8 + 5], tasks[t_9 + 5]);
  z = (double8)(tasks[t_2 + 6], tasks[t_3 + 6], tasks[t_4 + 6], tasks[t_5 + 6], tasks[t_6 + 6], tasks[t_7 + 6], tasks[t_8 + 6], tasks[t_9 + 6]);
  z_2 = (double8)(tasks[t_2 + 7], tasks[t_3 + 7], tasks[t_4 + 7], tasks[t_5 + 7], tasks[t_6 + 7], tasks[t_7 + 7], tasks[t_8 + 7], tasks[t_9 + 7]);
  panel = panels[row];
  panel_2 = panels[row_2];
  panel_3 = panels[row_3];
  panel_4 = panels[row_4];
  panel_5 = panels[row_5];
  panel_6 = panels[row_6];
  panel_7 = panels[row_7];
  panel_8 = panels[row_8];
  clenshaw_re = 0.0;
  clenshaw_im = 0.0;
  clenshaw_re_2 = 0.0;
  clenshaw_im_2 = 0.0;
  t_10 = terms - 1;
  t_11 = 4 * terms;
  t_12 = panel * t_11;
  t_13 = panel_2 * t_11;
  t_14 = panel_3 * t_11;
  t_15 = panel_4 * t_11;
  t_16 = panel_5 * t_11;
  t_17 = panel_6 * t_11;
  t_18 = panel_7 * t_11;
  t_19 = panel_8 * t_11;
  t_20 = 2.0 * s0;
  down_stop = terms;
  for (int down = 0; down <= -1 + down_stop; ++down)
  {
    t_21 = t_10 - down;
    t_22 = 4 * t_21;
    t_23 = t_22 + 2;
    t_24 = t_22 + 3;
    velocities_re[t_21] = (double8)(shapes[t_12 + t_23], shapes[t_13 + t_23], shapes[t_14 + t_23], shapes[t_15 + t_23], shapes[t_16 + t_23], shapes[t_17 + t_23], shapes[t_18 + t_23], shapes[t_19 + t_23]);
    velocities_im[t_21] = (double8)(shapes[t_12 + t_24], shapes[t_13 + t_24], shapes[t_14 + t_24], shapes[t_15 + t_24], shapes[t_16 + t_24], shapes[t_17 + t_24], shapes[t_18 + t_24], shapes[t_19 + t_24]);
    secants_re[t_21] = 2.0 * clenshaw_re;
    secants_im[t_21] = 2.0 * clenshaw_im;
    t_25 = t_22 + 1;
    t_26 = clenshaw_re;
    clenshaw_re = (double8)(shapes[t_12 + t_22], shapes[t_13 + t_22], shapes[t_14 + t_22], shapes[t_15 + t_22], shapes[t_16 + t_22], shapes[t_17 + t_22], shapes[t_18 + t_22], shapes[t_19 + t_22]) + clenshaw_re * t_20 - clenshaw_re_2;
    t_27 = clenshaw_im;
    clenshaw_im = (double8)(shapes[t_12 + t_25], shapes[t_13 + t_25], shapes[t_14 + t_25], shapes[t_15 + t_25], shapes[t_16 + t_25], shapes[t_17 + t_25], shapes[t_18 + t_25], shapes[t_19 + t_25]) + clenshaw_im * t_20 - clenshaw_im_2;
    clenshaw_re_2 = t_26;
    clenshaw_im_2 = t_27;
  }
  secants_re[0] = clenshaw_re_2;
  secants_im[0] = clenshaw_im_2;
  t_28 = 0.5 * scale;
  t_29 = order + 1;
  t_30 = 4 * moments;
  blank_stop = t_30;
  for (int blank = 0; blank <= -1 + blank_stop; ++blank)
    moment[blank] = 0.0;
  flank_stop = halves;
  for (int flank = 0; flank <= -1 + flank_stop; ++flank)
  {
    t_31 = flank + 2;
    extent = (double8)(tasks[t_2 + t_31], tasks[t_3 + t_31], tasks[t_4 + t_31], tasks[t_5 + t_31], tasks[t_6 + t_31], tasks[t_7 + t_31], tasks[t_8 + t_31], tasks[t_9 + t_31]);
    t_32 = t_28 * fabs(extent);
    node_stop = nodes;
    for (int node = 0; node <= -1 + node_stop; ++node)
    {
      t_33 = 2 * node;
      exp_real(extent * rule[t_33], &exponential);
      t_34 = 1.0 / exponential;
      run = t_28 * (exponential - t_34);
      s = s0 + run;
      T = 1.0;
      T_before = s;
      secant_re = 0.0;
      secant_im = 0.0;
      velocity_re = 0.0;
      velocity_im = 0.0;
      t_35 = 2.0 * s;
      k_stop = terms;
      for (int k = 0; k <= -1 + k_stop; ++k)
      {
        secant_re = secant_re + secants_re[k] * T;
        secant_im = secant_im + secants_im[k] * T;
        velocity_re = velocity_re + velocities_re[k] * T;
        velocity_im = velocity_im + velocities_im[k] * T;
        t_36 = T;
        T = t_35 * T - T_before;
        T_before = t_36;
      }
      t_37 = secant_re * run - offset;
      t_38 = secant_im * run - offset_2;
      speed = sqrt(velocity_re * velocity_re + velocity_im * velocity_im);
      t_39 = t_32 * rule[t_33 + 1] * (exponential + t_34) * speed;
      t_40 = 1.0 / speed;
      t_41 = velocity_im * t_40;
      t_42 = velocity_re * t_40;
      entry_re = 0.0;
      entry_re_2 = 0.0;
      entry_re_3 = 0.0;
      entry_re_4 = 0.0;
      side_stop = sides;
      for (int side = 0; side <= -1 + side_stop; ++side)
      {
        t_43 = -2.0 * convert_double(side) + 1.0;
        t_44 = z * t_43;
        t_45 = z_2 * t_43;
        t_46 = t_37 + t_44;
        t_47 = t_38 + t_45;
        t_48 = t_46 * t_46;
        t_49 = -t_46 * t_44 - t_44 * t_46;
        t_50 = t_44 * t_44;
        t_51 = t_47 * t_47;
        t_52 = -t_47 * t_45 - t_45 * t_47;
        t_53 = t_45 * t_45;
        t_54 = -t_41 * t_46 + t_42 * t_47;
        t_55 = t_41 * t_44 - t_42 * t_45;
        t_56 = 0.3183098861837907 * t_48;
        t_57 = 0.3183098861837907 * t_49;
        t_58 = 0.3183098861837907 * t_50;
        t_59 = 0.3183098861837907 * t_46;
        t_60 = 0.3183098861837907 * t_44;
        t_61 = t_59 * t_47;
        t_62 = -t_59 * t_45 - t_60 * t_47;
        t_63 = t_60 * t_45;
        t_64 = t_61 * t_54;
        t_65 = t_61 * t_55 + t_62 * t_54;
        t_66 = t_62 * t_55 + t_63 * t_54;
        t_67 = t_63 * t_55;
        t_68 = 0.3183098861837907 * t_51;
        t_69 = 0.3183098861837907 * t_52;
        t_70 = 0.3183098861837907 * t_53;
        t_71 = 1.0 / (t_48 + t_51);
        t_72 = t_71 * (t_49 + t_52);
        t_73 = t_71 * t_71;
        past = t_73;
        t_74 = t_71 * (t_50 + t_53);
        past_2 = 0.0;
        partial_re = 0.0;
        past_3 = 0.0;
        power_stop = t_29;
        for (int power = 1; power <= -1 + power_stop; ++power)
        {
          t_75 = 1.0 / convert_double(power);
          t_76 = t_72 * (-t_75 - 1.0) * past + t_74 * (-2.0 * t_75 - 1.0) * past_2;
          partial_re = partial_re + t_76;
          past_3 = past_2;
          past_2 = past;
          past = t_76;
        }
        t_77 = partial_re + t_73;
        t_78 = t_77 - past;
        t_79 = t_78 - past_2;
        t_80 = partial_re + t_73;
        t_81 = t_80 - past;
        t_82 = t_81 - past_2;
        t_83 = partial_re + t_73;
        t_84 = t_83 - past;
        t_85 = t_84 - past_2;
        t_86 = partial_re + t_73;
        t_87 = t_86 - past;
        t_88 = t_87 - past_2;
        entry_re = entry_re + t_56 * t_54 * t_77 + (t_56 * t_55 + t_57 * t_54) * t_78 + (t_57 * t_55 + t_58 * t_54) * t_79 + t_58 * t_55 * (t_79 - past_3);
        entry_re_2 = entry_re_2 + t_64 * t_80 + t_65 * t_81 + t_66 * t_82 + t_67 * (t_82 - past_3);
        entry_re_3 = entry_re_3 + t_64 * t_83 + t_65 * t_84 + t_66 * t_85 + t_67 * (t_85 - past_3);
        entry_re_4 = entry_re_4 + t_68 * t_54 * t_86 + (t_68 * t_55 + t_69 * t_54) * t_87 + (t_69 * t_55 + t_70 * t_54) * t_88 + t_70 * t_55 * (t_88 - past_3);
      }
      t_89 = entry_re * t_39;
      t_90 = entry_re_2 * t_39;
      t_91 = entry_re_3 * t_39;
      t_92 = entry_re_4 * t_39;
      T_2 = 1.0;
      T_before_2 = s;
      k_2_stop = moments;
      for (int k_2 = 0; k_2 <= -1 + k_2_stop; ++k_2)
      {
        t_93 = 4 * k_2;
        moment[t_93] = moment[t_93] + T_2 * t_89;
        t_94 = t_93 + 1;
        moment[t_94] = moment[t_94] + T_2 * t_90;
        t_95 = t_93 + 2;
        moment[t_95] = moment[t_95] + T_2 * t_91;
        t_96 = t_93 + 3;
        moment[t_96] = moment[t_96] + T_2 * t_92;
        t_97 = T_2;
        T_2 = t_35 * T_2 - T_before_2;
        T_before_2 = t_97;
      }
    }
  }
  t_98 = row * t_30;
  t_99 = row_2 * t_30;
  t_100 = row_3 * t_30;
  t_101 = row_4 * t_30;
  t_102 = row_5 * t_30;
  t_103 = row_6 * t_30;
  t_104 = row_7 * t_30;
  t_105 = row_8 * t_30;
  column_stop = t_30;
  for (int column = 0; column <= -1 + column_stop; ++column)
  {
    entry = moment[column];
    results[t_98 + column] = entry.s0;
    results[t_99 + column] = entry.s1;
    results[t_100 + column] = entry.s2;
    results[t_101 + column] = entry.s3;
    results[t_102 + column] = entry.s4;
    results[t_103 + column] = entry.s5;
    results[t_104 + column] = entry.s6;
    results[t_105 + column] = entry.s7;
  }
}
