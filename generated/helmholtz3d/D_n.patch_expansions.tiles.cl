// K = D_n[G]
// G = exp(I*k*r)/(4*pi*r)    (helmholtz3d)
// K is complex, 1 x 1
// Launch: tile_count work-groups of 32; a tile has up to 32 targets
// Arrays are in C order, with no padding. A last axis of 2 holds a real and an imaginary part
//
// tile_count   the number of work-groups
// order        the expansion order; ignored by patch_weights
// sides        1, or 2 for the mean of the expansions about opposite centres
// pieces       1 to sweep lines along u from v = -1 to 1; or 4 for the triangles toward v = -1, v = 1, u = -1, u = 1
// width        the Chebyshev coefficients of a patch in each direction, at most 28
// nodes        of the density along each side of a patch, at most 12
// parameters   double[2]: p0 = k (positive) (2)
// stretch      double[3][3]: the linear map under which the singularity of K is round
// rules        double[][2]: positive Gauss nodes and weights; the rule of 2m nodes starts at row m(m - 1)/2
// lagrange     double[nodes][nodes]: the coefficient of T_k in each Lagrange polynomial, [node][k]
// shapes       double[patches][width][width][3]: the coefficient of T_i(u) T_j(v) in the position, where T is the
//              Chebyshev polynomial and u and v run from -1 to 1. The normal is along d/du x d/dv
// targets      double[][6]: unit normal (3), target - centre (3)
// tiles        int[tile_count][10]: its tasks [first, stop), their patch, its terms in u and in v,
//              half the lines of a piece, and half the nodes on a line for each piece (4)
// owners       int[tasks]: the target of each
// tasks        double[tasks][7]: u0, v0, target - place at (u0, v0) (3), shift, scale. The lines are at
//              v0 + shift + scale*sinh(x) for Gauss nodes x; in a triangle, scale is a share of its height
// results      double[tasks][1][nodes][nodes][1][2]: the integral of K, or of its
//              expansion, times the Lagrange polynomial of each node (u, v), in area
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "log_positive.x1.cl"
#include "exp_real.x1.cl"
#include "sin_cos.x1.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) patch_expansions(int const tile_count, int const order, int const sides, int const pieces, int const width, int const nodes, __global double const *__restrict__ parameters, __global double const *__restrict__ stretch, __global double const *__restrict__ rules, __global double const *__restrict__ lagrange, __global double const *__restrict__ shapes, __global double const *__restrict__ targets, __global int const *__restrict__ tiles, __global int const *__restrict__ owners, __global double const *__restrict__ tasks, __global double *__restrict__ results)
{
  double T;
  double T_2;
  double T_3;
  double T_4;
  double T_5;
  double T_6;
  double T_7;
  double T_before;
  double T_before_2;
  double T_before_3;
  double T_before_4;
  double T_before_5;
  double T_before_6;
  double T_before_7;
  double across;
  double across_2;
  double across_3;
  double ahead;
  double ahead_2;
  double along;
  double along_2;
  double along_3;
  double area;
  double area_2;
  double area_3;
  int at;
  int axis_stop;
  double base;
  double base_2;
  double basis[56];
  double behind;
  double behind_2;
  int blank_2_stop;
  int blank_stop;
  int branch;
  double chord;
  double chord_2;
  double chord_3;
  double clenshaw;
  double clenshaw_10;
  double clenshaw_11;
  double clenshaw_12;
  double clenshaw_2;
  double clenshaw_3;
  double clenshaw_4;
  double clenshaw_5;
  double clenshaw_6;
  double clenshaw_7;
  double clenshaw_8;
  double clenshaw_9;
  double convolution_im;
  double convolution_im_2;
  double convolution_re;
  double convolution_re_2;
  double cosine;
  double d;
  double dT;
  double dT_2;
  double dT_before;
  double dT_before_2;
  double d_2;
  double d_3;
  double d_t;
  double d_t_2;
  double d_t_3;
  double d_w;
  double d_w_2;
  double d_w_3;
  int degree;
  int degree_2;
  int down_2_stop;
  double down_3;
  double down_4;
  int down_stop;
  double dx;
  double dx_2;
  double entry;
  double entry_im;
  double entry_re;
  double exponential;
  double exponential_2;
  double exponential_3;
  double exponential_4;
  double extent;
  double extent_2;
  double factor;
  int first_term;
  int fixed_stop;
  double foot;
  double from_centre;
  double from_centre_2;
  double from_centre_3;
  double gap;
  double gap_2;
  double gap_3;
  double gauss;
  double gauss_2;
  double guess;
  double guess_2;
  double half_root;
  double half_root_2;
  double height;
  double horner;
  double horner_10;
  double horner_2;
  double horner_3;
  double horner_4;
  double horner_5;
  double horner_6;
  double horner_7;
  double horner_8;
  double horner_9;
  int i_2_stop;
  int i_stop;
  double inverse;
  double inverse_root;
  double inverse_root_2;
  int j_2_stop;
  int j_3_stop;
  int j_4_stop;
  int j_stop;
  int k_2_stop;
  int k_3_stop;
  int k_4_stop;
  int k_5_stop;
  int k_6_stop;
  int k_7_stop;
  int k_8_stop;
  int k_9_stop;
  int k_stop;
  double line[84];
  int line_2_stop;
  double logarithm;
  double logarithm_2;
  double logarithm_3;
  double logarithm_4;
  int mirror_2_stop;
  int mirror_stop;
  double misfit;
  double misfit_2;
  int node_2_stop;
  double node_3;
  double node_4;
  int node_stop;
  int owner;
  double p0;
  int pair_2_stop;
  int pair_stop;
  int part_2_stop;
  double part_3;
  double part_4;
  int part_stop;
  double partial_im;
  double partial_im_2;
  double partial_im_3;
  double partial_im_4;
  double partial_re;
  double partial_re_2;
  double partial_re_3;
  double partial_re_4;
  double past;
  double past_2;
  double past_im;
  double past_im_10;
  double past_im_2;
  double past_im_3;
  double past_im_4;
  double past_im_5;
  double past_im_6;
  double past_im_7;
  double past_im_8;
  double past_im_9;
  double past_re;
  double past_re_10;
  double past_re_2;
  double past_re_3;
  double past_re_4;
  double past_re_5;
  double past_re_6;
  double past_re_7;
  double past_re_8;
  double past_re_9;
  int piece_stop;
  int power_stop;
  double reach;
  double reach_2;
  double reach_3;
  double reach_4;
  double refined;
  double refined_2;
  double rest;
  double rest_2;
  double rest_3;
  double rise;
  double rise_2;
  double rise_3;
  double root;
  double round;
  double round_2;
  double round_3;
  double round_4;
  double round_5;
  double round_6;
  double row[24];
  int row_2;
  int rule;
  int rule_2;
  double run;
  double run_2;
  double secant[84];
  double secant_2[84];
  double series[65];
  double series_im[65];
  double series_im_2[65];
  double series_re[65];
  int side_stop;
  double sine;
  int size;
  double slope[84];
  double spine[84];
  double square;
  int start;
  double step;
  double step_2;
  int t;
  double t_10;
  double t_100;
  double t_101;
  double t_102;
  int t_103;
  double t_104;
  double t_105;
  double t_106;
  double t_107;
  double t_108;
  double t_109;
  double t_11;
  int t_110;
  int t_111;
  int t_112;
  double t_113;
  double t_114;
  double t_115;
  double t_116;
  double t_117;
  double t_118;
  double t_119;
  double t_12;
  double t_120;
  double t_121;
  double t_122;
  double t_123;
  double t_124;
  double t_125;
  double t_126;
  double t_127;
  double t_128;
  double t_129;
  double t_13;
  double t_130;
  double t_131;
  double t_132;
  double t_133;
  double t_134;
  double t_135;
  double t_136;
  double t_137;
  double t_138;
  double t_139;
  double t_14;
  double t_140;
  double t_141;
  double t_142;
  double t_143;
  double t_144;
  double t_145;
  double t_146;
  double t_147;
  double t_148;
  double t_149;
  double t_15;
  double t_150;
  double t_151;
  double t_152;
  double t_153;
  double t_154;
  double t_155;
  double t_156;
  double t_157;
  double t_158;
  double t_159;
  double t_16;
  double t_160;
  double t_161;
  double t_162;
  double t_163;
  int t_164;
  double t_165;
  double t_166;
  double t_167;
  double t_168;
  int t_169;
  double t_17;
  double t_170;
  double t_171;
  double t_172;
  double t_173;
  double t_174;
  double t_175;
  double t_176;
  double t_177;
  double t_178;
  double t_179;
  int t_18;
  double t_180;
  double t_181;
  double t_182;
  double t_183;
  double t_184;
  double t_185;
  double t_186;
  double t_187;
  double t_188;
  double t_189;
  double t_19;
  double t_190;
  double t_191;
  int t_192;
  int t_193;
  double t_194;
  int t_195;
  double t_196;
  int t_197;
  int t_198;
  int t_199;
  int t_2;
  double t_20;
  int t_200;
  int t_201;
  int t_202;
  int t_203;
  int t_204;
  int t_205;
  int t_206;
  int t_207;
  double t_21;
  double t_22;
  double t_23;
  double t_24;
  double t_25;
  double t_26;
  int t_27;
  double t_28;
  int t_29;
  int t_3;
  int t_30;
  double t_31;
  double t_32;
  int t_33;
  int t_34;
  double t_35;
  int t_36;
  double t_37;
  int t_38;
  int t_39;
  int t_4;
  double t_40;
  int t_41;
  int t_42;
  int t_43;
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
  int t_54;
  double t_55;
  int t_56;
  double t_57;
  double t_58;
  double t_59;
  int t_6;
  int t_60;
  int t_61;
  int t_62;
  double t_63;
  double t_64;
  double t_65;
  double t_66;
  double t_67;
  int t_68;
  double t_69;
  double t_7;
  double t_70;
  int t_71;
  double t_72;
  double t_73;
  double t_74;
  int t_75;
  double t_76;
  double t_77;
  int t_78;
  int t_79;
  double t_8;
  int t_80;
  int t_81;
  int t_82;
  int t_83;
  double t_84;
  double t_85;
  double t_86;
  int t_87;
  double t_88;
  int t_89;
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
  double table[288];
  double tangent;
  double tangent_2;
  double tangent_3;
  double target;
  double target_2;
  double target_3;
  double target_4;
  double target_5;
  double target_6;
  double task;
  double task_2;
  double task_3;
  double task_4;
  double task_5;
  double task_6;
  double task_7;
  double term;
  double term_2;
  double term_3;
  int term_4;
  int term_5;
  int terms;
  int terms_2;
  int tile_entry;
  int tile_entry_2;
  int tile_entry_3;
  int tile_entry_4;
  int tile_entry_5;
  int tile_entry_6;
  int turned;
  int twice;
  int twice_2;
  double up;
  double up_2;
  double w;
  double weight;
  double weight_2;
  double z;
  double z_2;
  double z_3;

  t = 10 * gid(0);
  tile_entry = tiles[t];
  tile_entry_2 = tiles[t + 1];
  tile_entry_3 = tiles[t + 2];
  tile_entry_4 = tiles[t + 3];
  tile_entry_5 = tiles[t + 4];
  tile_entry_6 = tiles[t + 5];
  t_2 = tile_entry + lid(0);
  row_2 = min(t_2, tile_entry_2 - 1);
  t_3 = 7 * row_2;
  task = tasks[t_3];
  task_2 = tasks[t_3 + 1];
  task_3 = tasks[t_3 + 2];
  task_4 = tasks[t_3 + 3];
  task_5 = tasks[t_3 + 4];
  task_6 = tasks[t_3 + 5];
  task_7 = tasks[t_3 + 6];
  owner = owners[row_2];
  t_4 = 6 * owner;
  target = targets[t_4];
  target_2 = targets[t_4 + 1];
  target_3 = targets[t_4 + 2];
  target_4 = targets[t_4 + 3];
  target_5 = targets[t_4 + 4];
  target_6 = targets[t_4 + 5];
  p0 = parameters[0];
  t_5 = convert_double(1 < pieces);
  first_term = 3 * tile_entry_3 * width * width;
  t_6 = 3 * width;
  t_7 = -t_5 + 1.0;
  twice = tile_entry_6 * (tile_entry_6 - 1);
  rule = twice >> 1;
  t_8 = stretch[0];
  t_9 = stretch[1];
  t_10 = stretch[2];
  t_11 = stretch[3];
  t_12 = stretch[4];
  t_13 = stretch[5];
  t_14 = stretch[6];
  t_15 = stretch[7];
  t_16 = stretch[8];
  t_17 = 4.0 * t_7;
  t_18 = t + 6;
  t_19 = 0.07957747154594767 * target;
  t_20 = 0.07957747154594767 * target_2;
  t_21 = 0.07957747154594767 * target_3;
  t_22 = 0.07957747154594767 * p0 * p0;
  t_23 = t_19 * p0;
  t_24 = t_20 * p0;
  t_25 = t_21 * p0;
  t_26 = 0.238732414637843 * p0;
  t_27 = order + 1;
  t_28 = 1.0 / convert_double(sides);
  size = nodes * nodes;
  t_29 = 2 * nodes;
  t_30 = 2 * size;
  blank_2_stop = t_30;
  for (int blank_2 = 0; blank_2 <= -1 + blank_2_stop; ++blank_2)
    table[blank_2] = 0.0;
  piece_stop = pieces;
  for (int piece = 0; piece <= -1 + piece_stop; ++piece)
  {
    turned = piece >> 1;
    t_31 = convert_double(turned);
    t_32 = -t_31 + 1.0;
    base = task * t_32 + task_2 * t_31;
    base_2 = task_2 * t_32 + task * t_31;
    terms = ((0 < turned) ? tile_entry_5 : tile_entry_4);
    terms_2 = ((0 < turned) ? tile_entry_4 : tile_entry_5);
    t_33 = ((0 < turned) ? 3 : t_6);
    t_34 = ((0 < turned) ? t_6 : 3);
    t_35 = 2.0 * base;
    j_stop = terms_2;
    for (int j = 0; j <= -1 + j_stop; ++j)
    {
      term = 0.0;
      term_2 = 0.0;
      term_3 = 0.0;
      T = 1.0;
      T_before = base;
      t_36 = j * t_34;
      k_stop = terms;
      for (int k = 0; k <= -1 + k_stop; ++k)
      {
        term_4 = first_term + k * t_33 + t_36;
        term = term + shapes[term_4] * T;
        term_2 = term_2 + shapes[term_4 + 1] * T;
        term_3 = term_3 + shapes[term_4 + 2] * T;
        t_37 = T;
        T = t_35 * T - T_before;
        T_before = t_37;
      }
      t_38 = 3 * j;
      spine[t_38] = term;
      spine[t_38 + 1] = term_2;
      spine[t_38 + 2] = term_3;
    }
    clenshaw = 0.0;
    clenshaw_2 = 0.0;
    clenshaw_3 = 0.0;
    clenshaw_4 = 0.0;
    clenshaw_5 = 0.0;
    clenshaw_6 = 0.0;
    t_39 = terms_2 - 1;
    t_40 = 2.0 * base_2;
    down_stop = terms_2;
    for (int down = 0; down <= -1 + down_stop; ++down)
    {
      degree = t_39 - down;
      t_41 = 3 * degree;
      secant[t_41] = 2.0 * clenshaw;
      t_42 = t_41 + 1;
      secant[t_42] = 2.0 * clenshaw_2;
      t_43 = t_41 + 2;
      secant[t_43] = 2.0 * clenshaw_3;
      t_44 = clenshaw;
      clenshaw = spine[t_41] + t_40 * clenshaw - clenshaw_4;
      clenshaw_4 = t_44;
      t_45 = clenshaw_2;
      clenshaw_2 = spine[t_42] + t_40 * clenshaw_2 - clenshaw_5;
      clenshaw_5 = t_45;
      t_46 = clenshaw_3;
      clenshaw_3 = spine[t_43] + t_40 * clenshaw_3 - clenshaw_6;
      clenshaw_6 = t_46;
    }
    secant[0] = clenshaw_4;
    secant[1] = clenshaw_5;
    secant[2] = clenshaw_6;
    height = 2.0 * convert_double(piece & 1) - 1.0 - base_2;
    t_47 = task_7 * (t_7 + t_5 * fabs(height));
    t_48 = 1.0 / t_47;
    reach = (t_7 * (-base_2 - 1.0) + t_5 * fmin(height, 0.0) - task_6) * t_48;
    t_49 = fabs(reach);
    log_positive(t_49 + sqrt(t_49 * t_49 + 1.0), &logarithm);
    t_50 = copysign(logarithm, reach);
    reach_2 = (t_7 * (-base_2 + 1.0) + t_5 * fmax(height, 0.0) - task_6) * t_48;
    t_51 = fabs(reach_2);
    log_positive(t_51 + sqrt(t_51 * t_51 + 1.0), &logarithm_2);
    t_52 = copysign(logarithm_2, reach_2);
    extent = 0.5 * (t_52 - t_50);
    exp_real(0.5 * (t_52 + t_50), &exponential);
    t_53 = 0.5 * t_47;
    up = t_53 * exponential;
    down_3 = t_53 * (1.0 / exponential);
    t_54 = terms - 1;
    t_55 = 1.0 / (height + t_17);
    t_56 = tiles[t_18 + piece];
    t_57 = -base - 1.0;
    t_58 = -base + 1.0;
    twice_2 = t_56 * (t_56 - 1);
    rule_2 = twice_2 >> 1;
    t_59 = -2.0 * t_31 + 1.0;
    t_60 = ((0 < turned) ? 2 : t_29);
    t_61 = ((0 < turned) ? t_29 : 2);
    pair_stop = tile_entry_6;
    for (int pair = 0; pair <= -1 + pair_stop; ++pair)
    {
      t_62 = 2 * (rule + pair);
      exp_real(extent * rules[t_62], &exponential_2);
      ahead = exponential_2;
      behind = 1.0 / exponential_2;
      gauss = extent * rules[t_62 + 1];
      mirror_stop = 2;
      for (int mirror = 0; mirror <= -1 + mirror_stop; ++mirror)
      {
        t_63 = up * ahead;
        t_64 = down_3 * behind;
        run = t_63 - t_64;
        node_3 = task_6 + run;
        dx = gauss * (t_63 + t_64);
        w = base_2 + node_3;
        dT = 0.0;
        dT_before = 1.0;
        T_2 = 1.0;
        T_before_2 = w;
        t_65 = 2.0 * w;
        k_2_stop = terms_2;
        t_66 = ahead;
        t_67 = behind;
        for (int k_2 = 0; k_2 <= -1 + k_2_stop; ++k_2)
        {
          t_68 = 2 * k_2;
          basis[t_68] = T_2;
          basis[t_68 + 1] = dT;
          t_69 = dT;
          dT = t_65 * dT + 2.0 * T_2 - dT_before;
          dT_before = t_69;
          t_70 = T_2;
          T_2 = t_65 * T_2 - T_before_2;
          T_before_2 = t_70;
        }
        i_stop = terms;
        for (int i = 0; i <= -1 + i_stop; ++i)
        {
          along = 0.0;
          along_2 = 0.0;
          along_3 = 0.0;
          across = 0.0;
          across_2 = 0.0;
          across_3 = 0.0;
          t_71 = first_term + i * t_33;
          j_2_stop = terms_2;
          for (int j_2 = 0; j_2 <= -1 + j_2_stop; ++j_2)
          {
            term_5 = t_71 + j_2 * t_34;
            t_72 = shapes[term_5];
            t_73 = shapes[term_5 + 1];
            t_74 = shapes[term_5 + 2];
            t_75 = 2 * j_2;
            t_76 = basis[t_75];
            along = along + t_72 * t_76;
            along_2 = along_2 + t_73 * t_76;
            along_3 = along_3 + t_74 * t_76;
            t_77 = basis[t_75 + 1];
            across = across + t_72 * t_77;
            across_2 = across_2 + t_73 * t_77;
            across_3 = across_3 + t_74 * t_77;
          }
          t_78 = 3 * i;
          line[t_78] = along;
          t_79 = t_78 + 1;
          line[t_79] = along_2;
          t_80 = t_78 + 2;
          line[t_80] = along_3;
          slope[t_78] = across;
          slope[t_79] = across_2;
          slope[t_80] = across_3;
        }
        clenshaw_7 = 0.0;
        clenshaw_8 = 0.0;
        clenshaw_9 = 0.0;
        clenshaw_10 = 0.0;
        clenshaw_11 = 0.0;
        clenshaw_12 = 0.0;
        down_2_stop = terms;
        for (int down_2 = 0; down_2 <= -1 + down_2_stop; ++down_2)
        {
          degree_2 = t_54 - down_2;
          t_81 = 3 * degree_2;
          secant_2[t_81] = 2.0 * clenshaw_7;
          t_82 = t_81 + 1;
          secant_2[t_82] = 2.0 * clenshaw_8;
          t_83 = t_81 + 2;
          secant_2[t_83] = 2.0 * clenshaw_9;
          t_84 = clenshaw_7;
          clenshaw_7 = line[t_81] + t_35 * clenshaw_7 - clenshaw_10;
          clenshaw_10 = t_84;
          t_85 = clenshaw_8;
          clenshaw_8 = line[t_82] + t_35 * clenshaw_8 - clenshaw_11;
          clenshaw_11 = t_85;
          t_86 = clenshaw_9;
          clenshaw_9 = line[t_83] + t_35 * clenshaw_9 - clenshaw_12;
          clenshaw_12 = t_86;
        }
        secant_2[0] = clenshaw_10;
        secant_2[1] = clenshaw_11;
        secant_2[2] = clenshaw_12;
        tangent = 0.0;
        tangent_2 = 0.0;
        tangent_3 = 0.0;
        rise = 0.0;
        rise_2 = 0.0;
        rise_3 = 0.0;
        T_3 = 1.0;
        T_before_3 = w;
        k_3_stop = terms_2;
        for (int k_3 = 0; k_3 <= -1 + k_3_stop; ++k_3)
        {
          t_87 = 3 * k_3;
          rise = rise + secant[t_87] * T_3;
          rise_2 = rise_2 + secant[t_87 + 1] * T_3;
          rise_3 = rise_3 + secant[t_87 + 2] * T_3;
          t_88 = T_3;
          T_3 = t_65 * T_3 - T_before_3;
          T_before_3 = t_88;
        }
        T_4 = 1.0;
        T_before_4 = base;
        k_4_stop = terms;
        for (int k_4 = 0; k_4 <= -1 + k_4_stop; ++k_4)
        {
          t_89 = 3 * k_4;
          tangent = tangent + secant_2[t_89] * T_4;
          tangent_2 = tangent_2 + secant_2[t_89 + 1] * T_4;
          tangent_3 = tangent_3 + secant_2[t_89 + 2] * T_4;
          t_90 = T_4;
          T_4 = t_35 * T_4 - T_before_4;
          T_before_4 = t_90;
        }
        gap = task_3 - node_3 * rise;
        gap_2 = task_4 - node_3 * rise_2;
        gap_3 = task_5 - node_3 * rise_3;
        t_91 = gap - target_4;
        t_92 = gap_2 - target_5;
        t_93 = gap_3 - target_6;
        round = t_8 * t_91 + t_9 * t_92 + t_10 * t_93;
        round_2 = t_11 * t_91 + t_12 * t_92 + t_13 * t_93;
        round_3 = t_14 * t_91 + t_15 * t_92 + t_16 * t_93;
        round_4 = t_8 * tangent + t_9 * tangent_2 + t_10 * tangent_3;
        round_5 = t_11 * tangent + t_12 * tangent_2 + t_13 * tangent_3;
        round_6 = t_14 * tangent + t_15 * tangent_2 + t_16 * tangent_3;
        inverse = 1.0 / (round_4 * round_4 + round_5 * round_5 + round_6 * round_6);
        foot = (round * round_4 + round_2 * round_5 + round_3 * round_6) * inverse;
        rest = round - foot * round_4;
        rest_2 = round_2 - foot * round_5;
        rest_3 = round_3 - foot * round_6;
        t_94 = clamp(foot, -8.0, 8.0);
        t_95 = fmin(sqrt((rest * rest + rest_2 * rest_2 + rest_3 * rest_3) * inverse + 0.01 * foot * foot), 8.0);
        t_96 = t_7 + t_5 * node_3 * t_55;
        t_97 = 1.0 / t_95;
        reach_3 = (t_96 * t_57 - t_94) * t_97;
        t_98 = fabs(reach_3);
        log_positive(t_98 + sqrt(t_98 * t_98 + 1.0), &logarithm_3);
        t_99 = copysign(logarithm_3, reach_3);
        reach_4 = (t_96 * t_58 - t_94) * t_97;
        t_100 = fabs(reach_4);
        log_positive(t_100 + sqrt(t_100 * t_100 + 1.0), &logarithm_4);
        t_101 = copysign(logarithm_4, reach_4);
        extent_2 = 0.5 * (t_101 - t_99);
        exp_real(0.5 * (t_101 + t_99), &exponential_3);
        t_102 = 0.5 * t_95;
        up_2 = t_102 * exponential_3;
        down_4 = t_102 * (1.0 / exponential_3);
        blank_stop = t_29;
        for (int blank = 0; blank <= -1 + blank_stop; ++blank)
          row[blank] = 0.0;
        pair_2_stop = t_56;
        for (int pair_2 = 0; pair_2 <= -1 + pair_2_stop; ++pair_2)
        {
          t_103 = 2 * (rule_2 + pair_2);
          exp_real(extent_2 * rules[t_103], &exponential_4);
          ahead_2 = exponential_4;
          behind_2 = 1.0 / exponential_4;
          gauss_2 = extent_2 * rules[t_103 + 1];
          mirror_2_stop = 2;
          for (int mirror_2 = 0; mirror_2 <= -1 + mirror_2_stop; ++mirror_2)
          {
            t_104 = up_2 * ahead_2;
            t_105 = down_4 * behind_2;
            run_2 = t_104 - t_105;
            node_4 = t_94 + run_2;
            dx_2 = gauss_2 * (t_104 + t_105);
            t_106 = base + node_4;
            chord = 0.0;
            chord_2 = 0.0;
            chord_3 = 0.0;
            d_t = 0.0;
            d_t_2 = 0.0;
            d_t_3 = 0.0;
            d_w = 0.0;
            d_w_2 = 0.0;
            d_w_3 = 0.0;
            dT_2 = 0.0;
            dT_before_2 = 1.0;
            T_5 = 1.0;
            T_before_5 = t_106;
            t_107 = 2.0 * t_106;
            k_5_stop = terms;
            t_108 = ahead_2;
            t_109 = behind_2;
            for (int k_5 = 0; k_5 <= -1 + k_5_stop; ++k_5)
            {
              t_110 = 3 * k_5;
              t_111 = t_110 + 1;
              t_112 = t_110 + 2;
              chord = chord + secant_2[t_110] * T_5;
              chord_2 = chord_2 + secant_2[t_111] * T_5;
              chord_3 = chord_3 + secant_2[t_112] * T_5;
              d_t = d_t + line[t_110] * dT_2;
              d_t_2 = d_t_2 + line[t_111] * dT_2;
              d_t_3 = d_t_3 + line[t_112] * dT_2;
              d_w = d_w + slope[t_110] * T_5;
              d_w_2 = d_w_2 + slope[t_111] * T_5;
              d_w_3 = d_w_3 + slope[t_112] * T_5;
              t_113 = dT_2;
              dT_2 = t_107 * dT_2 + 2.0 * T_5 - dT_before_2;
              dT_before_2 = t_113;
              t_114 = T_5;
              T_5 = t_107 * T_5 - T_before_5;
              T_before_5 = t_114;
            }
            area = d_t_2 * d_w_3 - d_t_3 * d_w_2;
            area_2 = d_t_3 * d_w - d_t * d_w_3;
            area_3 = d_t * d_w_2 - d_t_2 * d_w;
            square = area * area + area_2 * area_2 + area_3 * area_3;
            guess = as_double(-(as_ulong(square) >> 0x1ul) + 0x5fe6eb50c7b537a9ul);
            misfit = square * guess * guess - 1.0;
            horner = -0.2470472531807244 * misfit + 0.27504960871765705;
            horner_2 = horner * misfit - 0.3124999139942048;
            horner_3 = horner_2 * misfit + 0.37499712904031673;
            horner_4 = horner_3 * misfit - 0.4999999984063226;
            horner_5 = horner_4 * misfit + 1.0000000007567296;
            inverse_root = guess * horner_5;
            half_root = 0.5 * square * inverse_root;
            step = inverse_root * (-half_root * inverse_root + 0.5);
            refined = inverse_root + step;
            d = gap - node_4 * chord;
            d_2 = gap_2 - node_4 * chord_2;
            d_3 = gap_3 - node_4 * chord_3;
            t_115 = refined * t_59;
            t_116 = area * t_115;
            t_117 = area_2 * t_115;
            t_118 = area_3 * t_115;
            t_119 = t_19 * t_116 + t_20 * t_117 + t_21 * t_118;
            t_120 = -t_23 * t_116 - t_24 * t_117 - t_25 * t_118;
            entry_re = 0.0;
            entry_im = 0.0;
            side_stop = sides;
            for (int side = 0; side <= -1 + side_stop; ++side)
            {
              t_121 = -2.0 * convert_double(side) + 1.0;
              z = target_4 * t_121;
              z_2 = target_5 * t_121;
              z_3 = target_6 * t_121;
              from_centre = d - z;
              from_centre_2 = d_2 - z_2;
              from_centre_3 = d_3 - z_3;
              t_122 = from_centre * from_centre + from_centre_2 * from_centre_2 + from_centre_3 * from_centre_3;
              t_123 = target * from_centre + target_2 * from_centre_2 + target_3 * from_centre_3;
              t_124 = target * z + target_2 * z_2 + target_3 * z_3;
              t_125 = t_116 * from_centre + t_117 * from_centre_2 + t_118 * from_centre_3;
              t_126 = t_116 * z + t_117 * z_2 + t_118 * z_3;
              t_127 = t_22 * t_123;
              t_128 = t_22 * t_124;
              t_129 = t_127 * t_126 + t_128 * t_125;
              t_130 = t_128 * t_126;
              t_131 = t_119 + t_127 * t_125;
              t_132 = 0.238732414637843 * t_123;
              t_133 = 0.238732414637843 * t_124;
              t_134 = t_132 * t_125;
              t_135 = -t_132 * t_126 - t_133 * t_125;
              t_136 = t_133 * t_126;
              t_137 = t_26 * t_123;
              t_138 = t_26 * t_124;
              t_139 = t_137 * t_125;
              t_140 = t_137 * t_126 + t_138 * t_125;
              t_141 = t_138 * t_126;
              t_142 = 1.0 / t_122;
              guess_2 = as_double(-(as_ulong(t_122) >> 0x1ul) + 0x5fe6eb50c7b537a9ul);
              misfit_2 = t_122 * guess_2 * guess_2 - 1.0;
              horner_6 = -0.2470472531807244 * misfit_2 + 0.27504960871765705;
              horner_7 = horner_6 * misfit_2 - 0.3124999139942048;
              horner_8 = horner_7 * misfit_2 + 0.37499712904031673;
              horner_9 = horner_8 * misfit_2 - 0.4999999984063226;
              horner_10 = horner_9 * misfit_2 + 1.0000000007567296;
              inverse_root_2 = guess_2 * horner_10;
              half_root_2 = 0.5 * t_122 * inverse_root_2;
              step_2 = inverse_root_2 * (-half_root_2 * inverse_root_2 + 0.5);
              refined_2 = inverse_root_2 + step_2;
              root = t_122 * refined_2;
              t_143 = fma(fma(-root, root, t_122), 0.5 * refined_2, root);
              t_144 = t_142 * (from_centre * z + z * from_centre + from_centre_2 * z_2 + z_2 * from_centre_2 + from_centre_3 * z_3 + z_3 * from_centre_3);
              past = t_143;
              t_145 = t_142 * (z * z + z_2 * z_2 + z_3 * z_3);
              past_2 = 0.0;
              t_146 = p0 * t_143;
              sin_cos(t_146, &sine, &cosine);
              series_im[0] = t_146;
              series_re[0] = cosine;
              series_im_2[0] = sine;
              series[0] = t_143;
              past_re = refined_2 * cosine;
              past_im = refined_2 * sine;
              past_re_2 = 0.0;
              past_im_2 = 0.0;
              t_147 = refined_2 * refined_2;
              t_148 = t_147 * refined_2;
              t_149 = t_148 * cosine;
              t_150 = t_148 * sine;
              past_re_3 = t_149;
              past_im_3 = t_150;
              past_re_4 = 0.0;
              past_im_4 = 0.0;
              partial_re = 0.0;
              partial_im = 0.0;
              t_151 = t_147 * cosine;
              t_152 = t_147 * sine;
              past_re_5 = t_151;
              past_im_5 = t_152;
              past_re_6 = 0.0;
              past_im_6 = 0.0;
              partial_re_2 = 0.0;
              partial_im_2 = 0.0;
              t_153 = t_147 * t_147;
              t_154 = t_153 * refined_2;
              t_155 = t_154 * cosine;
              t_156 = t_154 * sine;
              past_re_7 = t_155;
              past_im_7 = t_156;
              past_re_8 = 0.0;
              past_im_8 = 0.0;
              partial_re_3 = 0.0;
              partial_im_3 = 0.0;
              t_157 = t_153 * cosine;
              t_158 = t_153 * sine;
              past_re_9 = t_157;
              past_im_9 = t_158;
              past_re_10 = 0.0;
              past_im_10 = 0.0;
              partial_re_4 = 0.0;
              partial_im_4 = 0.0;
              power_stop = t_27;
              for (int power = 1; power <= -1 + power_stop; ++power)
              {
                t_159 = convert_double(power);
                t_160 = 1.0 / t_159;
                t_161 = t_144 * (1.5 * t_160 - 1.0) * past + t_145 * (3.0 * t_160 - 1.0) * past_2;
                t_162 = p0 * t_161;
                t_163 = t_162 * t_159;
                convolution_re = 0.0;
                convolution_im = 0.0;
                j_3_stop = power;
                for (int j_3 = 1; j_3 <= -1 + j_3_stop; ++j_3)
                {
                  t_164 = power - j_3;
                  t_165 = series_im[j_3] * convert_double(j_3);
                  convolution_re = convolution_re - t_165 * series_im_2[t_164];
                  convolution_im = convolution_im + t_165 * series_re[t_164];
                }
                t_166 = (convolution_re - t_163 * sine) * t_160;
                t_167 = (convolution_im + t_163 * cosine) * t_160;
                convolution_re_2 = 0.0;
                convolution_im_2 = 0.0;
                j_4_stop = power;
                for (int j_4 = 1; j_4 <= -1 + j_4_stop; ++j_4)
                {
                  t_168 = series[j_4];
                  t_169 = power - j_4;
                  convolution_re_2 = convolution_re_2 + t_168 * series_re[t_169];
                  convolution_im_2 = convolution_im_2 + t_168 * series_im_2[t_169];
                }
                t_170 = (t_143 * t_166 + convolution_re_2 + t_161 * cosine) * t_142 - (t_144 * past_re + t_145 * past_re_2);
                t_171 = (t_143 * t_167 + convolution_im_2 + t_161 * sine) * t_142 - (t_144 * past_im + t_145 * past_im_2);
                t_172 = t_170 * t_142 - (t_144 * past_re_3 + t_145 * past_re_4);
                t_173 = t_171 * t_142 - (t_144 * past_im_3 + t_145 * past_im_4);
                partial_re = partial_re + t_172;
                partial_im = partial_im + t_173;
                t_174 = t_166 * t_142 - (t_144 * past_re_5 + t_145 * past_re_6);
                t_175 = t_167 * t_142 - (t_144 * past_im_5 + t_145 * past_im_6);
                partial_re_2 = partial_re_2 + t_174;
                partial_im_2 = partial_im_2 + t_175;
                t_176 = t_172 * t_142 - (t_144 * past_re_7 + t_145 * past_re_8);
                t_177 = t_173 * t_142 - (t_144 * past_im_7 + t_145 * past_im_8);
                partial_re_3 = partial_re_3 + t_176;
                partial_im_3 = partial_im_3 + t_177;
                t_178 = t_174 * t_142 - (t_144 * past_re_9 + t_145 * past_re_10);
                t_179 = t_175 * t_142 - (t_144 * past_im_9 + t_145 * past_im_10);
                partial_re_4 = partial_re_4 + t_178;
                partial_im_4 = partial_im_4 + t_179;
                series_im[power] = t_162;
                series_re[power] = t_166;
                series_im_2[power] = t_167;
                series[power] = t_161;
                past_2 = past;
                past = t_161;
                past_re_2 = past_re;
                past_im_2 = past_im;
                past_re = t_170;
                past_im = t_171;
                past_re_4 = past_re_3;
                past_im_4 = past_im_3;
                past_re_3 = t_172;
                past_im_3 = t_173;
                past_re_6 = past_re_5;
                past_im_6 = past_im_5;
                past_re_5 = t_174;
                past_im_5 = t_175;
                past_re_8 = past_re_7;
                past_im_8 = past_im_7;
                past_re_7 = t_176;
                past_im_7 = t_177;
                past_re_10 = past_re_9;
                past_im_10 = past_im_9;
                past_re_9 = t_178;
                past_im_9 = t_179;
              }
              t_180 = partial_re + t_149;
              t_181 = partial_im + t_150;
              t_182 = t_180 - past_re_3;
              t_183 = t_181 - past_im_3;
              t_184 = partial_re_3 + t_155;
              t_185 = partial_im_3 + t_156;
              t_186 = t_184 - past_re_7;
              t_187 = t_185 - past_im_7;
              t_188 = partial_re_4 + t_157;
              t_189 = partial_im_4 + t_158;
              t_190 = t_188 - past_re_9;
              t_191 = t_189 - past_im_9;
              entry_re = entry_re + t_131 * t_180 + t_129 * t_182 + t_130 * (t_182 - past_re_4) - t_120 * (partial_im_2 + t_152) - t_134 * t_184 + t_135 * t_186 - t_136 * (t_186 - past_re_8) - t_139 * t_189 - t_140 * t_191 - t_141 * (t_191 - past_im_10);
              entry_im = entry_im + t_131 * t_181 + t_129 * t_183 + t_130 * (t_183 - past_im_4) + t_120 * (partial_re_2 + t_151) - t_134 * t_185 + t_135 * t_187 - t_136 * (t_187 - past_im_8) + t_139 * t_188 + t_140 * t_190 + t_141 * (t_190 - past_re_10);
            }
            weight_2 = dx_2 * square * refined;
            part_3 = entry_re * t_28 * weight_2;
            part_4 = entry_im * t_28 * weight_2;
            T_6 = 1.0;
            T_before_6 = t_106;
            k_6_stop = nodes;
            for (int k_6 = 0; k_6 <= -1 + k_6_stop; ++k_6)
            {
              t_192 = 2 * k_6;
              row[t_192] = row[t_192] + T_6 * part_3;
              t_193 = t_192 + 1;
              row[t_193] = row[t_193] + T_6 * part_4;
              t_194 = T_6;
              T_6 = t_107 * T_6 - T_before_6;
              T_before_6 = t_194;
            }
            ahead_2 = t_109;
            behind_2 = t_108;
          }
        }
        T_7 = 1.0;
        T_before_7 = w;
        k_7_stop = nodes;
        for (int k_7 = 0; k_7 <= -1 + k_7_stop; ++k_7)
        {
          factor = T_7 * dx;
          t_195 = k_7 * t_61;
          i_2_stop = nodes;
          t_196 = T_7;
          for (int i_2 = 0; i_2 <= -1 + i_2_stop; ++i_2)
          {
            at = i_2 * t_60 + t_195;
            t_197 = 2 * i_2;
            table[at] = table[at] + factor * row[t_197];
            t_198 = at + 1;
            table[t_198] = table[t_198] + factor * row[t_197 + 1];
          }
          T_7 = t_65 * t_196 - T_before_7;
          T_before_7 = t_196;
        }
        ahead = t_67;
        behind = t_66;
      }
    }
  }
  axis_stop = 2;
  for (int axis = 0; axis <= -1 + axis_stop; ++axis)
  {
    t_199 = ((0 < axis) ? 2 : t_29);
    t_200 = ((0 < axis) ? t_29 : 2);
    fixed_stop = nodes;
    for (int fixed = 0; fixed <= -1 + fixed_stop; ++fixed)
    {
      t_201 = fixed * t_200;
      part_stop = 2;
      for (int part = 0; part <= -1 + part_stop; ++part)
      {
        start = t_201 + part;
        k_8_stop = nodes;
        for (int k_8 = 0; k_8 <= -1 + k_8_stop; ++k_8)
          row[k_8] = table[start + k_8 * t_199];
        node_stop = nodes;
        for (int node = 0; node <= -1 + node_stop; ++node)
        {
          weight = 0.0;
          t_202 = node * nodes;
          k_9_stop = nodes;
          for (int k_9 = 0; k_9 <= -1 + k_9_stop; ++k_9)
            weight = weight + lagrange[t_202 + k_9] * row[k_9];
          table[start + node * t_199] = weight;
        }
      }
    }
  }
  line_2_stop = 1;
  for (int line_2 = 0; line_2 <= -1 + line_2_stop; ++line_2)
  {
    t_203 = line_2 * size;
    t_204 = 2 * line_2;
    node_2_stop = size;
    for (int node_2 = 0; node_2 <= -1 + node_2_stop; ++node_2)
    {
      t_205 = 2 * (t_203 + node_2);
      t_206 = 2 * node_2 + t_204;
      part_2_stop = 2;
      for (int part_2 = 0; part_2 <= -1 + part_2_stop; ++part_2)
      {
        t_207 = t_205 + part_2;
        entry = table[t_206 + part_2];
        branch = t_2 < tile_entry_2;
        if (branch)
          results[row_2 * t_30 + t_207] = entry;
      }
    }
  }
}
