// K = S[G]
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
// parameters   double[2]: p0 = k (complex) (2)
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
#include "bessel_k_complex.x8.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((vec_type_hint(double8))) __attribute__ ((reqd_work_group_size(1, 1, 1))) panel_moments(int const tile_count, int const task_count, int const order, int const sides, int const halves, int const nodes, int const terms, int const moments, __global double const *__restrict__ parameters, __global double const *__restrict__ rule, __global double const *__restrict__ shapes, __global int const *__restrict__ panels, __global double const *__restrict__ tasks, __global double *__restrict__ results)
{
  double8 K0_im;
  double8 K0_re;
  double8 K1_im;
  double8 K1_re;
  double8 T;
  double8 T_2;
  double8 T_before;
  double8 T_before_2;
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
  double8 guess;
  double8 half_root;
  double8 horner;
  double8 horner_2;
  double8 horner_3;
  double8 horner_4;
  double8 horner_5;
  double inverse_factorial;
  double8 inverse_root;
  int k_2_stop;
  int k_stop;
  int l_stop;
  double8 misfit;
  double8 moment[64];
  int node_stop;
  double8 offset;
  double8 offset_2;
  double p0;
  double p0_im;
  int panel;
  int panel_2;
  int panel_3;
  int panel_4;
  int panel_5;
  int panel_6;
  int panel_7;
  int panel_8;
  double8 ratio_power;
  double8 ratio_power_2;
  double8 refined;
  double8 regular_above_im;
  double8 regular_above_re;
  double8 regular_im;
  double8 regular_re;
  double8 regular_table_im[69];
  double8 regular_table_re[69];
  double8 root;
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
  double8 step;
  int t;
  double8 t_10;
  int t_100;
  int t_101;
  int t_102;
  int t_103;
  int t_104;
  int t_105;
  int t_106;
  double t_11;
  double t_12;
  double8 t_13;
  double8 t_14;
  int t_15;
  double t_16;
  double t_17;
  double t_18;
  double t_19;
  int t_2;
  double8 t_20;
  double8 t_21;
  double8 t_22;
  double t_23;
  double8 t_24;
  double8 t_25;
  double8 t_26;
  double t_27;
  double t_28;
  double8 t_29;
  int t_3;
  double8 t_30;
  double8 t_31;
  double8 t_32;
  int t_33;
  int t_34;
  int t_35;
  int t_36;
  int t_37;
  int t_38;
  int t_39;
  int t_4;
  int t_40;
  int t_41;
  int t_42;
  int t_43;
  int t_44;
  double8 t_45;
  int t_46;
  int t_47;
  int t_48;
  int t_49;
  int t_5;
  int t_50;
  double8 t_51;
  double8 t_52;
  double8 t_53;
  int t_54;
  int t_55;
  double8 t_56;
  int t_57;
  double8 t_58;
  double8 t_59;
  int t_6;
  double8 t_60;
  double8 t_61;
  double8 t_62;
  double8 t_63;
  double t_64;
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
  int t_80;
  double t_81;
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
  double8 t_93;
  double8 t_94;
  double8 t_95;
  int t_96;
  int t_97;
  double8 t_98;
  int t_99;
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
  p0_im = parameters[1];
  p0 = parameters[0];
  t_10 = z * z + z_2 * z_2;
  t_11 = p0 * p0 - p0_im * p0_im;
  t_12 = p0 * p0_im + p0_im * p0;
  t_13 = 0.25 * t_11 * t_10;
  t_14 = 0.25 * t_12 * t_10;
  t_15 = order + 25 + 1;
  t_16 = convert_double(t_15);
  regular_re = 1.0;
  regular_im = 0.0;
  regular_above_re = 1.0;
  regular_above_im = 0.0;
  term_stop = 18;
  for (int term = 0; term <= -1 + term_stop; ++term)
  {
    t_17 = -convert_double(term) + 18.0;
    t_18 = t_17 + t_16;
    t_19 = 1.0 / (t_17 * t_18);
    t_20 = t_13 * t_19;
    t_21 = t_14 * t_19;
    t_22 = -t_20 * regular_im - t_21 * regular_re;
    regular_re = -t_20 * regular_re + t_21 * regular_im + 1.0;
    regular_im = t_22;
    t_23 = 1.0 / (t_17 * (t_18 + 1.0));
    t_24 = t_13 * t_23;
    t_25 = t_14 * t_23;
    t_26 = -t_24 * regular_above_im - t_25 * regular_above_re;
    regular_above_re = -t_24 * regular_above_re + t_25 * regular_above_im + 1.0;
    regular_above_im = t_26;
  }
  down_stop = t_15;
  for (int down = 0; down <= -1 + down_stop; ++down)
  {
    t_27 = t_16 - convert_double(down);
    t_28 = 1.0 / (t_27 * (t_27 + 1.0));
    t_29 = t_13 * t_28;
    t_30 = t_14 * t_28;
    t_31 = regular_re - t_29 * regular_above_re + t_30 * regular_above_im;
    t_32 = regular_im - t_29 * regular_above_im - t_30 * regular_above_re;
    regular_above_re = regular_re;
    regular_above_im = regular_im;
    regular_re = t_31;
    regular_im = t_32;
    t_33 = min(t_15 - down - 1, order);
    regular_table_re[t_33] = t_31;
    regular_table_im[t_33] = t_32;
  }
  inverse_factorial = 1.0;
  t_34 = order + 1;
  up_stop = t_34;
  for (int up = 1; up <= -1 + up_stop; ++up)
  {
    inverse_factorial = inverse_factorial * (1.0 / convert_double(up));
    regular_table_re[up] = regular_table_re[up] * inverse_factorial;
    regular_table_im[up] = regular_table_im[up] * inverse_factorial;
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
  t_35 = terms - 1;
  t_36 = 4 * terms;
  t_37 = panel * t_36;
  t_38 = panel_2 * t_36;
  t_39 = panel_3 * t_36;
  t_40 = panel_4 * t_36;
  t_41 = panel_5 * t_36;
  t_42 = panel_6 * t_36;
  t_43 = panel_7 * t_36;
  t_44 = panel_8 * t_36;
  t_45 = 2.0 * s0;
  down_2_stop = terms;
  for (int down_2 = 0; down_2 <= -1 + down_2_stop; ++down_2)
  {
    t_46 = t_35 - down_2;
    t_47 = 4 * t_46;
    t_48 = t_47 + 2;
    t_49 = t_47 + 3;
    velocities_re[t_46] = (double8)(shapes[t_37 + t_48], shapes[t_38 + t_48], shapes[t_39 + t_48], shapes[t_40 + t_48], shapes[t_41 + t_48], shapes[t_42 + t_48], shapes[t_43 + t_48], shapes[t_44 + t_48]);
    velocities_im[t_46] = (double8)(shapes[t_37 + t_49], shapes[t_38 + t_49], shapes[t_39 + t_49], shapes[t_40 + t_49], shapes[t_41 + t_49], shapes[t_42 + t_49], shapes[t_43 + t_49], shapes[t_44 + t_49]);
    secants_re[t_46] = 2.0 * clenshaw_re;
    secants_im[t_46] = 2.0 * clenshaw_im;
    t_50 = t_47 + 1;
    t_51 = clenshaw_re;
    clenshaw_re = (double8)(shapes[t_37 + t_47], shapes[t_38 + t_47], shapes[t_39 + t_47], shapes[t_40 + t_47], shapes[t_41 + t_47], shapes[t_42 + t_47], shapes[t_43 + t_47], shapes[t_44 + t_47]) + clenshaw_re * t_45 - clenshaw_re_2;
    t_52 = clenshaw_im;
    clenshaw_im = (double8)(shapes[t_37 + t_50], shapes[t_38 + t_50], shapes[t_39 + t_50], shapes[t_40 + t_50], shapes[t_41 + t_50], shapes[t_42 + t_50], shapes[t_43 + t_50], shapes[t_44 + t_50]) + clenshaw_im * t_45 - clenshaw_im_2;
    clenshaw_re_2 = t_51;
    clenshaw_im_2 = t_52;
  }
  secants_re[0] = clenshaw_re_2;
  secants_im[0] = clenshaw_im_2;
  t_53 = 0.5 * scale;
  t_54 = 2 * moments;
  blank_stop = t_54;
  for (int blank = 0; blank <= -1 + blank_stop; ++blank)
    moment[blank] = 0.0;
  flank_stop = halves;
  for (int flank = 0; flank <= -1 + flank_stop; ++flank)
  {
    t_55 = flank + 2;
    extent = (double8)(tasks[t_2 + t_55], tasks[t_3 + t_55], tasks[t_4 + t_55], tasks[t_5 + t_55], tasks[t_6 + t_55], tasks[t_7 + t_55], tasks[t_8 + t_55], tasks[t_9 + t_55]);
    t_56 = t_53 * fabs(extent);
    node_stop = nodes;
    for (int node = 0; node <= -1 + node_stop; ++node)
    {
      t_57 = 2 * node;
      exp_real(extent * rule[t_57], &exponential);
      t_58 = 1.0 / exponential;
      run = t_53 * (exponential - t_58);
      s = s0 + run;
      T = 1.0;
      T_before = s;
      secant_re = 0.0;
      secant_im = 0.0;
      velocity_re = 0.0;
      velocity_im = 0.0;
      t_59 = 2.0 * s;
      k_stop = terms;
      for (int k = 0; k <= -1 + k_stop; ++k)
      {
        secant_re = secant_re + secants_re[k] * T;
        secant_im = secant_im + secants_im[k] * T;
        velocity_re = velocity_re + velocities_re[k] * T;
        velocity_im = velocity_im + velocities_im[k] * T;
        t_60 = T;
        T = t_59 * T - T_before;
        T_before = t_60;
      }
      t_61 = secant_re * run - offset;
      t_62 = secant_im * run - offset_2;
      speed = sqrt(velocity_re * velocity_re + velocity_im * velocity_im);
      t_63 = t_56 * rule[t_57 + 1] * (exponential + t_58) * speed;
      entry_re = 0.0;
      entry_im = 0.0;
      side_stop = sides;
      for (int side = 0; side <= -1 + side_stop; ++side)
      {
        t_64 = -2.0 * convert_double(side) + 1.0;
        t_65 = z * t_64;
        t_66 = z_2 * t_64;
        t_67 = t_61 + t_65;
        t_68 = t_62 + t_66;
        t_69 = t_67 * t_67 + t_68 * t_68;
        t_70 = 1.0 / t_69;
        t_71 = (t_65 * t_67 + t_66 * t_68) * t_70;
        t_72 = (t_65 * t_65 + t_66 * t_66) * t_70;
        ratio_power = t_71;
        ratio_power_2 = 1.0;
        t_73 = t_71 + t_71;
        factors_re[0] = 0.5 * regular_table_re[0];
        factors_im[0] = 0.5 * regular_table_im[0];
        l_stop = t_34;
        for (int l = 1; l <= -1 + l_stop; ++l)
        {
          t_74 = ratio_power;
          ratio_power = ratio_power * t_73 - ratio_power_2 * t_72;
          ratio_power_2 = t_74;
          factors_re[l] = regular_table_re[l] * t_74;
          factors_im[l] = regular_table_im[l] * t_74;
        }
        guess = as_double8(-(as_ulong8(t_69) >> 0x1ul) + 0x5fe6eb50c7b537a9ul);
        misfit = t_69 * guess * guess - 1.0;
        horner = -0.2470472531807244 * misfit + 0.27504960871765705;
        horner_2 = horner * misfit - 0.3124999139942048;
        horner_3 = horner_2 * misfit + 0.37499712904031673;
        horner_4 = horner_3 * misfit - 0.4999999984063226;
        horner_5 = horner_4 * misfit + 1.0000000007567296;
        inverse_root = guess * horner_5;
        half_root = 0.5 * t_69 * inverse_root;
        step = inverse_root * (-half_root * inverse_root + 0.5);
        refined = inverse_root + step;
        root = t_69 * refined;
        t_75 = fma(fma(-root, root, t_69), 0.5 * refined, root);
        t_76 = t_11 * t_69;
        t_77 = t_12 * t_69;
        t_78 = 0.25 * t_76;
        t_79 = 0.25 * t_77;
        clenshaw_re_3 = 0.0;
        clenshaw_im_3 = 0.0;
        clenshaw_re_4 = 0.0;
        clenshaw_im_4 = 0.0;
        down_3_stop = order;
        for (int down_3 = 0; down_3 <= -1 + down_3_stop; ++down_3)
        {
          t_80 = order - down_3;
          t_81 = convert_double(t_80);
          t_82 = clenshaw_re_3;
          clenshaw_re_3 = factors_re[t_80] - t_78 * clenshaw_re_4 + t_79 * clenshaw_im_4 + clenshaw_re_3 * t_81;
          t_83 = clenshaw_im_3;
          clenshaw_im_3 = factors_im[t_80] - t_78 * clenshaw_im_4 - t_79 * clenshaw_re_4 + clenshaw_im_3 * t_81;
          clenshaw_re_4 = t_82;
          clenshaw_im_4 = t_83;
        }
        bessel_k_complex(p0_im * t_75, -p0 * t_75, -1.0, (double8)(0.0), &K0_re, &K0_im, &K1_re, &K1_im);
        t_84 = 0.6366197723675814 * K0_im;
        t_85 = 0.6366197723675814 * K0_re;
        t_86 = 0.6366197723675814 * K1_im;
        t_87 = 0.6366197723675814 * K1_re;
        t_88 = factors_re[0] - t_78 * clenshaw_re_4 + t_79 * clenshaw_im_4;
        t_89 = factors_im[0] - t_78 * clenshaw_im_4 - t_79 * clenshaw_re_4;
        t_90 = 0.5 * t_76;
        t_91 = 0.5 * t_77;
        t_92 = clenshaw_re_3 * t_90 - clenshaw_im_3 * t_91;
        t_93 = clenshaw_re_3 * t_91 + clenshaw_im_3 * t_90;
        entry_re = entry_re - 0.5 * (t_84 * t_89 - t_85 * t_88 - t_86 * t_93 + t_87 * t_92);
        entry_im = entry_im + 0.5 * (t_84 * t_88 + t_85 * t_89 - t_86 * t_92 - t_87 * t_93);
      }
      t_94 = entry_re * t_63;
      t_95 = entry_im * t_63;
      T_2 = 1.0;
      T_before_2 = s;
      k_2_stop = moments;
      for (int k_2 = 0; k_2 <= -1 + k_2_stop; ++k_2)
      {
        t_96 = 2 * k_2;
        moment[t_96] = moment[t_96] + T_2 * t_94;
        t_97 = t_96 + 1;
        moment[t_97] = moment[t_97] + T_2 * t_95;
        t_98 = T_2;
        T_2 = t_59 * T_2 - T_before_2;
        T_before_2 = t_98;
      }
    }
  }
  t_99 = row * t_54;
  t_100 = row_2 * t_54;
  t_101 = row_3 * t_54;
  t_102 = row_4 * t_54;
  t_103 = row_5 * t_54;
  t_104 = row_6 * t_54;
  t_105 = row_7 * t_54;
  t_106 = row_8 * t_54;
  column_stop = t_54;
  for (int column = 0; column <= -1 + column_stop; ++column)
  {
    entry = moment[column];
    results[t_99 + column] = entry.s0;
    results[t_100 + column] = entry.s1;
    results[t_101 + column] = entry.s2;
    results[t_102 + column] = entry.s3;
    results[t_103 + column] = entry.s4;
    results[t_104 + column] = entry.s5;
    results[t_105 + column] = entry.s6;
    results[t_106 + column] = entry.s7;
  }
}
