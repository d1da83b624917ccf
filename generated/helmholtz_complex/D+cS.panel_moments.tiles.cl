// K = D[G] + c1 S[G]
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
// parameters   double[4]: p0 = k (complex) (2), p1 = c1 (complex) (2)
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
#include "bessel_k_complex.x1.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) panel_moments(int const tile_count, int const task_count, int const order, int const sides, int const halves, int const nodes, int const terms, int const moments, __global double const *__restrict__ parameters, __global double const *__restrict__ rule, __global double const *__restrict__ shapes, __global int const *__restrict__ panels, __global double const *__restrict__ tasks, __global double *__restrict__ results)
{
  double K0_im;
  double K0_re;
  double K1_im;
  double K1_re;
  double T;
  double T_2;
  double T_before;
  double T_before_2;
  int blank_stop;
  int branch;
  double clenshaw_im;
  double clenshaw_im_2;
  double clenshaw_im_3;
  double clenshaw_im_4;
  double clenshaw_re;
  double clenshaw_re_2;
  double clenshaw_re_3;
  double clenshaw_re_4;
  int column_stop;
  int down_2_stop;
  int down_3_stop;
  int down_stop;
  double entry;
  double entry_im;
  double entry_re;
  double exponential;
  double extent;
  double factors_im[65];
  double factors_re[65];
  int first_task;
  int flank_stop;
  double guess;
  double half_root;
  double horner;
  double horner_2;
  double horner_3;
  double horner_4;
  double horner_5;
  double inverse_factorial;
  double inverse_root;
  int k_2_stop;
  int k_stop;
  int l_stop;
  double misfit;
  double moment[64];
  int node_stop;
  double offset;
  double offset_2;
  double p0;
  double p0_im;
  double p1;
  double p1_im;
  int panel;
  double ratio_power_im;
  double ratio_power_re;
  double refined;
  double regular_above_im;
  double regular_above_re;
  double regular_im;
  double regular_re;
  double regular_table_im[69];
  double regular_table_re[69];
  double root;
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
  double step;
  int t;
  double t_10;
  double t_100;
  double t_101;
  double t_102;
  double t_103;
  double t_104;
  double t_105;
  double t_106;
  int t_107;
  int t_108;
  double t_109;
  double t_11;
  double t_12;
  double t_13;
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
  int t_26;
  int t_27;
  int t_28;
  int t_29;
  double t_3;
  double t_30;
  int t_31;
  int t_32;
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
  int t_44;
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
  double t_6;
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
  double t_7;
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
  int t_8;
  double t_80;
  double t_81;
  double t_82;
  double t_83;
  double t_84;
  int t_85;
  double t_86;
  double t_87;
  double t_88;
  double t_89;
  double t_9;
  double t_90;
  int t_91;
  double t_92;
  double t_93;
  double t_94;
  double t_95;
  double t_96;
  double t_97;
  double t_98;
  double t_99;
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
  p0_im = parameters[1];
  p0 = parameters[0];
  p1_im = parameters[3];
  p1 = parameters[2];
  t_3 = z * z + z_2 * z_2;
  t_4 = p0 * p0 - p0_im * p0_im;
  t_5 = p0 * p0_im + p0_im * p0;
  t_6 = 0.25 * t_4 * t_3;
  t_7 = 0.25 * t_5 * t_3;
  t_8 = order + 25 + 1;
  t_9 = convert_double(t_8);
  regular_re = 1.0;
  regular_im = 0.0;
  regular_above_re = 1.0;
  regular_above_im = 0.0;
  term_stop = 18;
  for (int term = 0; term <= -1 + term_stop; ++term)
  {
    t_10 = -convert_double(term) + 18.0;
    t_11 = t_10 + t_9;
    t_12 = 1.0 / (t_10 * t_11);
    t_13 = t_6 * t_12;
    t_14 = t_7 * t_12;
    t_15 = -t_13 * regular_im - t_14 * regular_re;
    regular_re = -t_13 * regular_re + t_14 * regular_im + 1.0;
    regular_im = t_15;
    t_16 = 1.0 / (t_10 * (t_11 + 1.0));
    t_17 = t_6 * t_16;
    t_18 = t_7 * t_16;
    t_19 = -t_17 * regular_above_im - t_18 * regular_above_re;
    regular_above_re = -t_17 * regular_above_re + t_18 * regular_above_im + 1.0;
    regular_above_im = t_19;
  }
  down_stop = t_8;
  for (int down = 0; down <= -1 + down_stop; ++down)
  {
    t_20 = t_9 - convert_double(down);
    t_21 = 1.0 / (t_20 * (t_20 + 1.0));
    t_22 = t_6 * t_21;
    t_23 = t_7 * t_21;
    t_24 = regular_re - t_22 * regular_above_re + t_23 * regular_above_im;
    t_25 = regular_im - t_22 * regular_above_im - t_23 * regular_above_re;
    regular_above_re = regular_re;
    regular_above_im = regular_im;
    regular_re = t_24;
    regular_im = t_25;
    t_26 = min(t_8 - down - 1, order);
    regular_table_re[t_26] = t_24;
    regular_table_im[t_26] = t_25;
  }
  inverse_factorial = 1.0;
  t_27 = order + 1;
  up_stop = t_27;
  for (int up = 1; up <= -1 + up_stop; ++up)
  {
    inverse_factorial = inverse_factorial * (1.0 / convert_double(up));
    regular_table_re[up] = regular_table_re[up] * inverse_factorial;
    regular_table_im[up] = regular_table_im[up] * inverse_factorial;
  }
  panel = panels[row];
  clenshaw_re = 0.0;
  clenshaw_im = 0.0;
  clenshaw_re_2 = 0.0;
  clenshaw_im_2 = 0.0;
  t_28 = terms - 1;
  t_29 = panel * 4 * terms;
  t_30 = 2.0 * s0;
  down_2_stop = terms;
  for (int down_2 = 0; down_2 <= -1 + down_2_stop; ++down_2)
  {
    t_31 = t_28 - down_2;
    t_32 = 4 * t_31;
    velocities_re[t_31] = shapes[t_29 + t_32 + 2];
    velocities_im[t_31] = shapes[t_29 + t_32 + 3];
    secants_re[t_31] = 2.0 * clenshaw_re;
    secants_im[t_31] = 2.0 * clenshaw_im;
    t_33 = clenshaw_re;
    clenshaw_re = shapes[t_29 + t_32] + clenshaw_re * t_30 - clenshaw_re_2;
    t_34 = clenshaw_im;
    clenshaw_im = shapes[t_29 + t_32 + 1] + clenshaw_im * t_30 - clenshaw_im_2;
    clenshaw_re_2 = t_33;
    clenshaw_im_2 = t_34;
  }
  secants_re[0] = clenshaw_re_2;
  secants_im[0] = clenshaw_im_2;
  t_35 = 0.5 * scale;
  t_36 = 0.25 * t_4;
  t_37 = 0.25 * t_5;
  t_38 = 0.5 * p1;
  t_39 = 0.5 * p1_im;
  t_40 = 0.5 * t_4;
  t_41 = 0.5 * t_5;
  t_42 = 2 * moments;
  blank_stop = t_42;
  for (int blank = 0; blank <= -1 + blank_stop; ++blank)
    moment[blank] = 0.0;
  flank_stop = halves;
  for (int flank = 0; flank <= -1 + flank_stop; ++flank)
  {
    extent = tasks[t_2 + flank + 2];
    t_43 = t_35 * fabs(extent);
    node_stop = nodes;
    for (int node = 0; node <= -1 + node_stop; ++node)
    {
      t_44 = 2 * node;
      exp_real(extent * rule[t_44], &exponential);
      t_45 = 1.0 / exponential;
      run = t_35 * (exponential - t_45);
      s = s0 + run;
      T = 1.0;
      T_before = s;
      secant_re = 0.0;
      secant_im = 0.0;
      velocity_re = 0.0;
      velocity_im = 0.0;
      t_46 = 2.0 * s;
      k_stop = terms;
      for (int k = 0; k <= -1 + k_stop; ++k)
      {
        secant_re = secant_re + secants_re[k] * T;
        secant_im = secant_im + secants_im[k] * T;
        velocity_re = velocity_re + velocities_re[k] * T;
        velocity_im = velocity_im + velocities_im[k] * T;
        t_47 = T;
        T = t_46 * T - T_before;
        T_before = t_47;
      }
      t_48 = secant_re * run - offset;
      t_49 = secant_im * run - offset_2;
      speed = sqrt(velocity_re * velocity_re + velocity_im * velocity_im);
      t_50 = t_43 * rule[t_44 + 1] * (exponential + t_45) * speed;
      t_51 = 1.0 / speed;
      t_52 = velocity_im * t_51;
      t_53 = velocity_re * t_51;
      entry_re = 0.0;
      entry_im = 0.0;
      side_stop = sides;
      for (int side = 0; side <= -1 + side_stop; ++side)
      {
        t_54 = -2.0 * convert_double(side) + 1.0;
        t_55 = z * t_54;
        t_56 = z_2 * t_54;
        t_57 = t_48 + t_55;
        t_58 = t_49 + t_56;
        t_59 = t_57 * t_57 + t_58 * t_58;
        t_60 = 1.0 / t_59;
        t_61 = t_57 * t_60;
        t_62 = t_58 * t_60;
        t_63 = t_52 * t_61 - t_53 * t_62;
        t_64 = -t_52 * t_62 - t_53 * t_61;
        t_65 = regular_table_re[0];
        t_66 = regular_table_im[0];
        t_67 = t_52 * t_57 - t_53 * t_58;
        t_68 = t_36 * t_67;
        t_69 = t_37 * t_67;
        t_70 = regular_table_re[0];
        t_71 = regular_table_im[0];
        t_72 = (t_55 * t_57 + t_56 * t_58) * t_60;
        t_73 = (-t_55 * t_58 + t_56 * t_57) * t_60;
        ratio_power_re = t_72;
        ratio_power_im = t_73;
        t_74 = t_40 * t_67;
        t_75 = t_41 * t_67;
        factors_re[0] = t_38 * t_70 - t_39 * t_71;
        factors_im[0] = t_38 * t_71 + t_39 * t_70;
        l_stop = t_27;
        for (int l = 1; l <= -1 + l_stop; ++l)
        {
          t_76 = convert_double(l);
          t_77 = ratio_power_re;
          t_78 = ratio_power_re * t_73 + ratio_power_im * t_72;
          ratio_power_re = ratio_power_re * t_72 - ratio_power_im * t_73;
          t_79 = ratio_power_im;
          ratio_power_im = t_78;
          t_80 = t_77 * t_63 - t_79 * t_64;
          t_81 = regular_table_re[l] * t_77;
          t_82 = regular_table_im[l] * t_77;
          t_83 = regular_table_re[l] * t_77;
          t_84 = regular_table_im[l] * t_77;
          factors_re[l] = -t_76 * regular_table_re[l] * t_80 + p1 * t_83 - p1_im * t_84;
          factors_im[l] = -t_76 * regular_table_im[l] * t_80 + p1 * t_84 + p1_im * t_83;
          t_85 = l - 1;
          factors_re[t_85] = factors_re[t_85] + t_74 * t_81 - t_75 * t_82;
          factors_im[t_85] = factors_im[t_85] + t_74 * t_82 + t_75 * t_81;
        }
        guess = as_double(-(as_ulong(t_59) >> 0x1ul) + 0x5fe6eb50c7b537a9ul);
        misfit = t_59 * guess * guess - 1.0;
        horner = -0.2470472531807244 * misfit + 0.27504960871765705;
        horner_2 = horner * misfit - 0.3124999139942048;
        horner_3 = horner_2 * misfit + 0.37499712904031673;
        horner_4 = horner_3 * misfit - 0.4999999984063226;
        horner_5 = horner_4 * misfit + 1.0000000007567296;
        inverse_root = guess * horner_5;
        half_root = 0.5 * t_59 * inverse_root;
        step = inverse_root * (-half_root * inverse_root + 0.5);
        refined = inverse_root + step;
        root = t_59 * refined;
        t_86 = fma(fma(-root, root, t_59), 0.5 * refined, root);
        t_87 = t_4 * t_59;
        t_88 = t_5 * t_59;
        t_89 = 0.25 * t_87;
        t_90 = 0.25 * t_88;
        clenshaw_re_3 = 0.0;
        clenshaw_im_3 = 0.0;
        clenshaw_re_4 = 0.0;
        clenshaw_im_4 = 0.0;
        down_3_stop = order;
        for (int down_3 = 0; down_3 <= -1 + down_3_stop; ++down_3)
        {
          t_91 = order - down_3;
          t_92 = convert_double(t_91);
          t_93 = clenshaw_re_3;
          clenshaw_re_3 = factors_re[t_91] - t_89 * clenshaw_re_4 + t_90 * clenshaw_im_4 + clenshaw_re_3 * t_92;
          t_94 = clenshaw_im_3;
          clenshaw_im_3 = factors_im[t_91] - t_89 * clenshaw_im_4 - t_90 * clenshaw_re_4 + clenshaw_im_3 * t_92;
          clenshaw_re_4 = t_93;
          clenshaw_im_4 = t_94;
        }
        bessel_k_complex(p0_im * t_86, -p0 * t_86, -1.0, 0.0, &K0_re, &K0_im, &K1_re, &K1_im);
        t_95 = 0.6366197723675814 * K0_im;
        t_96 = 0.6366197723675814 * K0_re;
        t_97 = 0.6366197723675814 * K1_im;
        t_98 = 0.6366197723675814 * K1_re;
        t_99 = factors_re[0] - t_89 * clenshaw_re_4 + t_90 * clenshaw_im_4;
        t_100 = factors_im[0] - t_89 * clenshaw_im_4 - t_90 * clenshaw_re_4;
        t_101 = 0.5 * t_87;
        t_102 = 0.5 * t_88;
        t_103 = clenshaw_re_3 * t_101 - clenshaw_im_3 * t_102 - 2.0 * (t_68 * t_65 - t_69 * t_66);
        t_104 = clenshaw_re_3 * t_102 + clenshaw_im_3 * t_101 - 2.0 * (t_68 * t_66 + t_69 * t_65);
        entry_re = entry_re - 0.5 * (t_95 * t_100 - t_96 * t_99 - t_97 * t_104 + t_98 * t_103);
        entry_im = entry_im + 0.5 * (t_95 * t_99 + t_96 * t_100 - t_97 * t_103 - t_98 * t_104);
      }
      t_105 = entry_re * t_50;
      t_106 = entry_im * t_50;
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
        T_2 = t_46 * T_2 - T_before_2;
        T_before_2 = t_109;
      }
    }
  }
  column_stop = t_42;
  for (int column = 0; column <= -1 + column_stop; ++column)
  {
    entry = moment[column];
    branch = t < task_count;
    if (branch)
      results[row * t_42 + column] = entry;
  }
}
