// K = D_y[G] + c1 S_y[G]
// G = I*hankel1(0, k*r)/4    (helmholtz)
// K is complex, 1 x 1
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
// parameters   double[4]: p0 = k (positive) (2), p1 = c1 (complex) (2)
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
#include "exp_real.x8.cl"
#include "bessel_jy.x8.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((vec_type_hint(double8))) __attribute__ ((reqd_work_group_size(1, 1, 1))) panel_moments(int const tile_count, int const task_count, int const order, int const sides, int const halves, int const nodes, int const terms, int const moments, __global double const *__restrict__ parameters, __global double const *__restrict__ rule, __global double const *__restrict__ shapes, __global int const *__restrict__ panels, __global double const *__restrict__ tasks, __global double *__restrict__ results)
{
  double8 J0;
  double8 J1_x;
  double8 T;
  double8 T_2;
  double8 T_before;
  double8 T_before_2;
  double8 Y0;
  double8 Y1_x;
  int blank_stop;
  double8 clenshaw_im;
  double8 clenshaw_im_2;
  double8 clenshaw_im_3;
  double8 clenshaw_im_4;
  double8 clenshaw_re;
  double8 clenshaw_re_2;
  double8 clenshaw_re_3;
  double8 clenshaw_re_4;
  int column_stop;
  int down_2_stop;
  int down_3_stop;
  int down_stop;
  double8 entry;
  double8 entry_im;
  double8 entry_re;
  double8 exponential;
  double8 extent;
  double8 factors_im[65];
  double8 factors_re[65];
  int first_task;
  int flank_stop;
  double inverse_factorial;
  int k_2_stop;
  int k_stop;
  int l_stop;
  double8 moment[64];
  int node_stop;
  double8 offset;
  double8 offset_2;
  double p0;
  double p1;
  double p1_im;
  int panel;
  int panel_2;
  int panel_3;
  int panel_4;
  int panel_5;
  int panel_6;
  int panel_7;
  int panel_8;
  double8 ratio_power_im;
  double8 ratio_power_im_2;
  double8 ratio_power_re;
  double8 ratio_power_re_2;
  double8 regular;
  double8 regular_above;
  double8 regular_table[69];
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
  double8 t_100;
  double8 t_101;
  double8 t_102;
  double8 t_103;
  double8 t_104;
  double8 t_105;
  double8 t_106;
  int t_107;
  int t_108;
  double8 t_109;
  double t_11;
  int t_110;
  int t_111;
  int t_112;
  int t_113;
  int t_114;
  int t_115;
  int t_116;
  int t_117;
  double8 t_12;
  int t_13;
  double t_14;
  double t_15;
  double t_16;
  double t_17;
  double8 t_18;
  int t_19;
  int t_2;
  int t_20;
  int t_21;
  int t_22;
  int t_23;
  int t_24;
  int t_25;
  int t_26;
  int t_27;
  int t_28;
  double8 t_29;
  int t_3;
  int t_30;
  int t_31;
  int t_32;
  int t_33;
  int t_34;
  double8 t_35;
  double8 t_36;
  double8 t_37;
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
  int t_47;
  int t_48;
  double8 t_49;
  int t_5;
  int t_50;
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
  double t_60;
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
  double8 t_75;
  double8 t_76;
  double8 t_77;
  double8 t_78;
  double8 t_79;
  int t_8;
  double8 t_80;
  double8 t_81;
  double8 t_82;
  double t_83;
  double8 t_84;
  double8 t_85;
  double8 t_86;
  double8 t_87;
  double8 t_88;
  int t_89;
  int t_9;
  double8 t_90;
  double8 t_91;
  double8 t_92;
  int t_93;
  double8 t_94;
  double8 t_95;
  int t_96;
  double t_97;
  double8 t_98;
  double8 t_99;
  int term_stop;
  int up_stop;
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
  p0 = parameters[0];
  p1_im = parameters[3];
  p1 = parameters[2];
  t_10 = order + 1;
  t_11 = p0 * p0;
  t_12 = 0.25 * t_11 * (z * z + z_2 * z_2);
  t_13 = t_10 + 25 + 1;
  t_14 = convert_double(t_13);
  regular = 1.0;
  regular_above = 1.0;
  term_stop = 18;
  for (int term = 0; term <= -1 + term_stop; ++term)
  {
    t_15 = -convert_double(term) + 18.0;
    t_16 = t_15 + t_14;
    regular = -t_12 * (1.0 / (t_15 * t_16)) * regular + 1.0;
    regular_above = -t_12 * (1.0 / (t_15 * (t_16 + 1.0))) * regular_above + 1.0;
  }
  down_stop = t_13;
  for (int down = 0; down <= -1 + down_stop; ++down)
  {
    t_17 = t_14 - convert_double(down);
    t_18 = regular - t_12 * (1.0 / (t_17 * (t_17 + 1.0))) * regular_above;
    regular_above = regular;
    regular = t_18;
    regular_table[min(t_13 - down - 1, t_10)] = t_18;
  }
  inverse_factorial = 1.0;
  up_stop = t_10 + 1;
  for (int up = 1; up <= -1 + up_stop; ++up)
  {
    inverse_factorial = inverse_factorial * (1.0 / convert_double(up));
    regular_table[up] = regular_table[up] * inverse_factorial;
  }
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
  t_19 = terms - 1;
  t_20 = 4 * terms;
  t_21 = panel * t_20;
  t_22 = panel_2 * t_20;
  t_23 = panel_3 * t_20;
  t_24 = panel_4 * t_20;
  t_25 = panel_5 * t_20;
  t_26 = panel_6 * t_20;
  t_27 = panel_7 * t_20;
  t_28 = panel_8 * t_20;
  t_29 = 2.0 * s0;
  down_2_stop = terms;
  for (int down_2 = 0; down_2 <= -1 + down_2_stop; ++down_2)
  {
    t_30 = t_19 - down_2;
    t_31 = 4 * t_30;
    t_32 = t_31 + 2;
    t_33 = t_31 + 3;
    velocities_re[t_30] = (double8)(shapes[t_21 + t_32], shapes[t_22 + t_32], shapes[t_23 + t_32], shapes[t_24 + t_32], shapes[t_25 + t_32], shapes[t_26 + t_32], shapes[t_27 + t_32], shapes[t_28 + t_32]);
    velocities_im[t_30] = (double8)(shapes[t_21 + t_33], shapes[t_22 + t_33], shapes[t_23 + t_33], shapes[t_24 + t_33], shapes[t_25 + t_33], shapes[t_26 + t_33], shapes[t_27 + t_33], shapes[t_28 + t_33]);
    secants_re[t_30] = 2.0 * clenshaw_re;
    secants_im[t_30] = 2.0 * clenshaw_im;
    t_34 = t_31 + 1;
    t_35 = clenshaw_re;
    clenshaw_re = (double8)(shapes[t_21 + t_31], shapes[t_22 + t_31], shapes[t_23 + t_31], shapes[t_24 + t_31], shapes[t_25 + t_31], shapes[t_26 + t_31], shapes[t_27 + t_31], shapes[t_28 + t_31]) + clenshaw_re * t_29 - clenshaw_re_2;
    t_36 = clenshaw_im;
    clenshaw_im = (double8)(shapes[t_21 + t_34], shapes[t_22 + t_34], shapes[t_23 + t_34], shapes[t_24 + t_34], shapes[t_25 + t_34], shapes[t_26 + t_34], shapes[t_27 + t_34], shapes[t_28 + t_34]) + clenshaw_im * t_29 - clenshaw_im_2;
    clenshaw_re_2 = t_35;
    clenshaw_im_2 = t_36;
  }
  secants_re[0] = clenshaw_re_2;
  secants_im[0] = clenshaw_im_2;
  t_37 = 0.5 * scale;
  t_38 = t_11 * t_11;
  t_39 = 0.125 * t_38;
  t_40 = 0.25 * t_11;
  t_41 = t_40 * p1;
  t_42 = t_40 * p1_im;
  t_43 = 0.5 * t_11;
  t_44 = 0.25 * t_38;
  t_45 = t_43 * p1;
  t_46 = t_43 * p1_im;
  t_47 = 2 * moments;
  blank_stop = t_47;
  for (int blank = 0; blank <= -1 + blank_stop; ++blank)
    moment[blank] = 0.0;
  flank_stop = halves;
  for (int flank = 0; flank <= -1 + flank_stop; ++flank)
  {
    t_48 = flank + 2;
    extent = (double8)(tasks[t_2 + t_48], tasks[t_3 + t_48], tasks[t_4 + t_48], tasks[t_5 + t_48], tasks[t_6 + t_48], tasks[t_7 + t_48], tasks[t_8 + t_48], tasks[t_9 + t_48]);
    t_49 = t_37 * fabs(extent);
    node_stop = nodes;
    for (int node = 0; node <= -1 + node_stop; ++node)
    {
      t_50 = 2 * node;
      exp_real(extent * rule[t_50], &exponential);
      t_51 = 1.0 / exponential;
      run = t_37 * (exponential - t_51);
      s = s0 + run;
      T = 1.0;
      T_before = s;
      secant_re = 0.0;
      secant_im = 0.0;
      velocity_re = 0.0;
      velocity_im = 0.0;
      t_52 = 2.0 * s;
      k_stop = terms;
      for (int k = 0; k <= -1 + k_stop; ++k)
      {
        secant_re = secant_re + secants_re[k] * T;
        secant_im = secant_im + secants_im[k] * T;
        velocity_re = velocity_re + velocities_re[k] * T;
        velocity_im = velocity_im + velocities_im[k] * T;
        t_53 = T;
        T = t_52 * T - T_before;
        T_before = t_53;
      }
      t_54 = secant_re * run - offset;
      t_55 = secant_im * run - offset_2;
      speed = sqrt(velocity_re * velocity_re + velocity_im * velocity_im);
      t_56 = t_49 * rule[t_50 + 1] * (exponential + t_51) * speed;
      t_57 = 1.0 / speed;
      t_58 = velocity_im * t_57;
      t_59 = velocity_re * t_57;
      entry_re = 0.0;
      entry_im = 0.0;
      side_stop = sides;
      for (int side = 0; side <= -1 + side_stop; ++side)
      {
        t_60 = -2.0 * convert_double(side) + 1.0;
        t_61 = z * t_60;
        t_62 = z_2 * t_60;
        t_63 = t_54 + t_61;
        t_64 = t_55 + t_62;
        t_65 = t_63 * t_63 + t_64 * t_64;
        t_66 = 1.0 / t_65;
        t_67 = t_63 * t_66;
        t_68 = t_64 * t_66;
        t_69 = t_58 * t_67 - t_59 * t_68;
        t_70 = -t_58 * t_68 - t_59 * t_67;
        t_71 = t_68 * t_69 - t_67 * t_70;
        t_72 = t_68 * t_70 + t_67 * t_69;
        t_73 = t_58 * t_63 - t_59 * t_64;
        t_74 = regular_table[1];
        t_75 = (t_61 * t_63 + t_62 * t_64) * t_66;
        t_76 = (-t_61 * t_64 + t_62 * t_63) * t_66;
        ratio_power_re = t_75;
        ratio_power_im = t_76;
        ratio_power_re_2 = 1.0;
        ratio_power_im_2 = 0.0;
        t_77 = t_43 * t_62;
        t_78 = t_43 * t_73;
        t_79 = t_44 * t_73 * t_62;
        t_80 = t_45 * t_62;
        t_81 = t_46 * t_62;
        factors_re[0] = -t_41 * t_62 * t_74;
        factors_im[0] = -t_42 * t_62 * t_74;
        l_stop = t_10;
        t_82 = t_39 * t_73 * t_62 * regular_table[1];
        for (int l = 1; l <= -1 + l_stop; ++l)
        {
          t_83 = convert_double(l);
          t_84 = ratio_power_re;
          t_85 = ratio_power_re * t_76 + ratio_power_im * t_75;
          ratio_power_re = ratio_power_re * t_75 - ratio_power_im * t_76;
          t_86 = ratio_power_im;
          ratio_power_im = t_85;
          t_87 = ratio_power_re_2;
          ratio_power_re_2 = t_84;
          t_88 = ratio_power_im_2;
          ratio_power_im_2 = t_86;
          t_89 = l + 1;
          t_90 = t_87 * t_68 - t_88 * t_67;
          t_91 = regular_table[l] * t_90;
          t_92 = regular_table[t_89] * t_84;
          factors_re[l] = -t_83 * t_83 * regular_table[l] * (t_87 * t_71 - t_88 * t_72) + t_77 * t_83 * regular_table[t_89] * (t_84 * t_69 - t_86 * t_70) + p1 * t_83 * t_91 - t_80 * t_92;
          factors_im[l] = p1_im * t_83 * t_91 - t_81 * t_92;
          t_93 = l - 1;
          factors_re[t_93] = factors_re[t_93] + t_78 * t_83 * regular_table[l] * t_90 - t_79 * regular_table[t_89] * t_84;
          factors_im[t_93] = factors_im[t_93];
        }
        t_94 = t_11 * t_65;
        t_95 = 0.25 * t_94;
        clenshaw_re_3 = 0.0;
        clenshaw_im_3 = 0.0;
        clenshaw_re_4 = 0.0;
        clenshaw_im_4 = 0.0;
        down_3_stop = order;
        for (int down_3 = 0; down_3 <= -1 + down_3_stop; ++down_3)
        {
          t_96 = order - down_3;
          t_97 = convert_double(t_96);
          t_98 = clenshaw_re_3;
          clenshaw_re_3 = factors_re[t_96] - t_95 * clenshaw_re_4 + clenshaw_re_3 * t_97;
          t_99 = clenshaw_im_3;
          clenshaw_im_3 = factors_im[t_96] - t_95 * clenshaw_im_4 + clenshaw_im_3 * t_97;
          clenshaw_re_4 = t_98;
          clenshaw_im_4 = t_99;
        }
        bessel_jy(t_94, &J0, &J1_x, &Y0, &Y1_x);
        t_100 = factors_re[0] - t_95 * clenshaw_re_4;
        t_101 = factors_im[0] - t_95 * clenshaw_im_4;
        t_102 = 0.5 * t_94;
        t_103 = clenshaw_im_3 * t_102;
        t_104 = clenshaw_re_3 * t_102 + 2.0 * t_82;
        entry_re = entry_re - 0.5 * (J0 * t_101 + Y0 * t_100 + J1_x * t_103 + Y1_x * t_104);
        entry_im = entry_im + 0.5 * (J0 * t_100 - Y0 * t_101 + J1_x * t_104 - Y1_x * t_103);
      }
      t_105 = entry_re * t_56;
      t_106 = entry_im * t_56;
      T_2 = 1.0;
      T_before_2 = s;
      k_2_stop = moments;
      for (int k_2 = 0; k_2 <= -1 + k_2_stop; ++k_2)
      {
        t_107 = 2 * k_2;
        moment[t_107] = moment[t_107] + T_2 * t_105;
        t_108 = t_107 + 1;
        moment[t_108] = moment[t_108] + T_2 * t_106;
        t_109 = T_2;
        T_2 = t_52 * T_2 - T_before_2;
        T_before_2 = t_109;
      }
    }
  }
  t_110 = row * t_47;
  t_111 = row_2 * t_47;
  t_112 = row_3 * t_47;
  t_113 = row_4 * t_47;
  t_114 = row_5 * t_47;
  t_115 = row_6 * t_47;
  t_116 = row_7 * t_47;
  t_117 = row_8 * t_47;
  column_stop = t_47;
  for (int column = 0; column <= -1 + column_stop; ++column)
  {
    entry = moment[column];
    results[t_110 + column] = entry.s0;
    results[t_111 + column] = entry.s1;
    results[t_112 + column] = entry.s2;
    results[t_113 + column] = entry.s3;
    results[t_114 + column] = entry.s4;
    results[t_115 + column] = entry.s5;
    results[t_116 + column] = entry.s6;
    results[t_117 + column] = entry.s7;
  }
}
