// K = D[G] + c1 S[G]
// G = exp(I*k*r)/(4*pi*r)    (helmholtz3d)
// K is complex, 1 x 1
// Launch: tile_count work-groups of 1; a tile has up to 8 targets
// Arrays are in C order, with no padding. A last axis of 2 holds a real and an imaginary part
//
// tile_count   the number of work-groups
// order        the expansion order; ignored by patch_weights
// sides        1, or 2 for the mean of the expansions about opposite centres
// pieces       1 to sweep lines along u from v = -1 to 1; or 4 for the triangles toward v = -1, v = 1, u = -1, u = 1
// width        the Chebyshev coefficients of a patch in each direction, at most 28
// nodes        of the density along each side of a patch, at most 12
// parameters   double[4]: p0 = k (positive) (2), p1 = c1 (complex) (2)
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
#include "log_positive.x8.cl"
#include "exp_real.x8.cl"
#include "sin_cos.x8.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((vec_type_hint(double8))) __attribute__ ((reqd_work_group_size(1, 1, 1))) patch_expansions(int const tile_count, int const order, int const sides, int const pieces, int const width, int const nodes, __global double const *__restrict__ parameters, __global double const *__restrict__ stretch, __global double const *__restrict__ rules, __global double const *__restrict__ lagrange, __global double const *__restrict__ shapes, __global double const *__restrict__ targets, __global int const *__restrict__ tiles, __global int const *__restrict__ owners, __global double const *__restrict__ tasks, __global double *__restrict__ results)
{
  double8 T;
  double8 T_2;
  double8 T_3;
  double8 T_4;
  double8 T_5;
  double8 T_6;
  double8 T_7;
  double8 T_before;
  double8 T_before_2;
  double8 T_before_3;
  double8 T_before_4;
  double8 T_before_5;
  double8 T_before_6;
  double8 T_before_7;
  double8 across;
  double8 across_2;
  double8 across_3;
  double8 ahead;
  double8 ahead_2;
  double8 along;
  double8 along_2;
  double8 along_3;
  double8 area;
  double8 area_2;
  double8 area_3;
  int at;
  int axis_stop;
  double8 base;
  double8 base_2;
  double8 basis[56];
  double8 behind;
  double8 behind_2;
  int blank_2_stop;
  int blank_stop;
  double8 chord;
  double8 chord_2;
  double8 chord_3;
  double8 clenshaw;
  double8 clenshaw_10;
  double8 clenshaw_11;
  double8 clenshaw_12;
  double8 clenshaw_2;
  double8 clenshaw_3;
  double8 clenshaw_4;
  double8 clenshaw_5;
  double8 clenshaw_6;
  double8 clenshaw_7;
  double8 clenshaw_8;
  double8 clenshaw_9;
  double8 convolution_im;
  double8 convolution_im_2;
  double8 convolution_re;
  double8 convolution_re_2;
  double8 cosine;
  double8 d;
  double8 dT;
  double8 dT_2;
  double8 dT_before;
  double8 dT_before_2;
  double8 d_2;
  double8 d_3;
  double8 d_t;
  double8 d_t_2;
  double8 d_t_3;
  double8 d_w;
  double8 d_w_2;
  double8 d_w_3;
  int degree;
  int degree_2;
  int down_2_stop;
  double8 down_3;
  double8 down_4;
  int down_stop;
  double8 dx;
  double8 dx_2;
  double8 entry;
  double8 entry_im;
  double8 entry_re;
  double8 exponential;
  double8 exponential_2;
  double8 exponential_3;
  double8 exponential_4;
  double8 extent;
  double8 extent_2;
  double8 factor;
  int first_term;
  int fixed_stop;
  double8 foot;
  double8 from_centre;
  double8 from_centre_2;
  double8 from_centre_3;
  double8 gap;
  double8 gap_2;
  double8 gap_3;
  double8 gauss;
  double8 gauss_2;
  double8 guess;
  double8 guess_2;
  double8 half_root;
  double8 half_root_2;
  double8 height;
  double8 horner;
  double8 horner_10;
  double8 horner_2;
  double8 horner_3;
  double8 horner_4;
  double8 horner_5;
  double8 horner_6;
  double8 horner_7;
  double8 horner_8;
  double8 horner_9;
  int i_2_stop;
  int i_stop;
  double8 inverse;
  double8 inverse_root;
  double8 inverse_root_2;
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
  double8 line[84];
  int line_2_stop;
  double8 logarithm;
  double8 logarithm_2;
  double8 logarithm_3;
  double8 logarithm_4;
  int mirror_2_stop;
  int mirror_stop;
  double8 misfit;
  double8 misfit_2;
  int node_2_stop;
  double8 node_3;
  double8 node_4;
  int node_stop;
  int owner;
  int owner_2;
  int owner_3;
  int owner_4;
  int owner_5;
  int owner_6;
  int owner_7;
  int owner_8;
  double p0;
  double p1;
  double p1_im;
  int pair_2_stop;
  int pair_stop;
  int part_2_stop;
  double8 part_3;
  double8 part_4;
  int part_stop;
  double8 partial_im;
  double8 partial_im_2;
  double8 partial_im_3;
  double8 partial_re;
  double8 partial_re_2;
  double8 partial_re_3;
  double8 past;
  double8 past_2;
  double8 past_im;
  double8 past_im_2;
  double8 past_im_3;
  double8 past_im_4;
  double8 past_im_5;
  double8 past_im_6;
  double8 past_re;
  double8 past_re_2;
  double8 past_re_3;
  double8 past_re_4;
  double8 past_re_5;
  double8 past_re_6;
  int piece_stop;
  int power_stop;
  double8 reach;
  double8 reach_2;
  double8 reach_3;
  double8 reach_4;
  double8 refined;
  double8 refined_2;
  double8 rest;
  double8 rest_2;
  double8 rest_3;
  double8 rise;
  double8 rise_2;
  double8 rise_3;
  double8 root;
  double8 round;
  double8 round_2;
  double8 round_3;
  double8 round_4;
  double8 round_5;
  double8 round_6;
  double8 row[24];
  int row_2;
  int row_3;
  int row_4;
  int row_5;
  int row_6;
  int row_7;
  int row_8;
  int row_9;
  int rule;
  int rule_2;
  double8 run;
  double8 run_2;
  double8 secant[84];
  double8 secant_2[84];
  double8 series[65];
  double8 series_im[65];
  double8 series_im_2[65];
  double8 series_re[65];
  int side_stop;
  double8 sine;
  int size;
  double8 slope[84];
  double8 spine[84];
  double8 square;
  int start;
  double8 step;
  double8 step_2;
  int t;
  int t_10;
  double8 t_100;
  double8 t_101;
  double8 t_102;
  double8 t_103;
  double8 t_104;
  double8 t_105;
  double8 t_106;
  double8 t_107;
  double8 t_108;
  double8 t_109;
  int t_11;
  double8 t_110;
  double8 t_111;
  int t_112;
  double8 t_113;
  double8 t_114;
  double8 t_115;
  double8 t_116;
  double8 t_117;
  double8 t_118;
  int t_119;
  int t_12;
  int t_120;
  int t_121;
  double8 t_122;
  double8 t_123;
  double8 t_124;
  double8 t_125;
  double8 t_126;
  double8 t_127;
  double t_128;
  double8 t_129;
  int t_13;
  double8 t_130;
  double8 t_131;
  double8 t_132;
  double8 t_133;
  double8 t_134;
  double8 t_135;
  double8 t_136;
  double8 t_137;
  double8 t_138;
  double8 t_139;
  int t_14;
  double8 t_140;
  double8 t_141;
  double8 t_142;
  double8 t_143;
  double8 t_144;
  double8 t_145;
  double8 t_146;
  double8 t_147;
  double8 t_148;
  double t_149;
  int t_15;
  double t_150;
  double8 t_151;
  double8 t_152;
  double8 t_153;
  int t_154;
  double8 t_155;
  double8 t_156;
  double8 t_157;
  double8 t_158;
  int t_159;
  int t_16;
  double8 t_160;
  double8 t_161;
  double8 t_162;
  double8 t_163;
  double8 t_164;
  double8 t_165;
  double8 t_166;
  double8 t_167;
  double8 t_168;
  double8 t_169;
  int t_17;
  double8 t_170;
  double8 t_171;
  int t_172;
  int t_173;
  double8 t_174;
  int t_175;
  double8 t_176;
  int t_177;
  int t_178;
  int t_179;
  int t_18;
  int t_180;
  int t_181;
  int t_182;
  int t_183;
  int t_184;
  int t_185;
  int t_186;
  int t_187;
  int t_188;
  int t_189;
  double t_19;
  int t_190;
  int t_191;
  int t_192;
  int t_193;
  int t_194;
  int t_195;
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
  int t_32;
  double t_33;
  double t_34;
  double t_35;
  int t_36;
  double t_37;
  int t_38;
  int t_39;
  int t_4;
  double t_40;
  double t_41;
  int t_42;
  int t_43;
  double8 t_44;
  int t_45;
  double8 t_46;
  int t_47;
  int t_48;
  double8 t_49;
  int t_5;
  int t_50;
  int t_51;
  int t_52;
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
  int t_63;
  double8 t_64;
  int t_65;
  double8 t_66;
  double8 t_67;
  double t_68;
  int t_69;
  int t_7;
  int t_70;
  int t_71;
  double8 t_72;
  double8 t_73;
  double8 t_74;
  double8 t_75;
  double8 t_76;
  int t_77;
  double8 t_78;
  double8 t_79;
  int t_8;
  int t_80;
  double t_81;
  double t_82;
  double t_83;
  int t_84;
  double8 t_85;
  double8 t_86;
  int t_87;
  int t_88;
  int t_89;
  int t_9;
  int t_90;
  int t_91;
  int t_92;
  double8 t_93;
  double8 t_94;
  double8 t_95;
  int t_96;
  double8 t_97;
  int t_98;
  double8 t_99;
  double8 table[288];
  double8 tangent;
  double8 tangent_2;
  double8 tangent_3;
  double8 target;
  double8 target_2;
  double8 target_3;
  double8 task;
  double8 task_2;
  double8 task_3;
  double8 task_4;
  double8 task_5;
  double8 task_6;
  double8 task_7;
  double8 term;
  double8 term_2;
  double8 term_3;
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
  double8 up;
  double8 up_2;
  double8 w;
  double8 weight;
  double8 weight_2;
  double8 z;
  double8 z_2;
  double8 z_3;

  t = 10 * gid(0);
  tile_entry = tiles[t];
  tile_entry_2 = tiles[t + 1];
  tile_entry_3 = tiles[t + 2];
  tile_entry_4 = tiles[t + 3];
  tile_entry_5 = tiles[t + 4];
  tile_entry_6 = tiles[t + 5];
  t_2 = tile_entry_2 - 1;
  row_2 = min(tile_entry, t_2);
  row_3 = min(tile_entry + 1, t_2);
  row_4 = min(tile_entry + 2, t_2);
  row_5 = min(tile_entry + 3, t_2);
  row_6 = min(tile_entry + 4, t_2);
  row_7 = min(tile_entry + 5, t_2);
  row_8 = min(tile_entry + 6, t_2);
  row_9 = min(tile_entry + 7, t_2);
  t_3 = 7 * row_2;
  t_4 = 7 * row_3;
  t_5 = 7 * row_4;
  t_6 = 7 * row_5;
  t_7 = 7 * row_6;
  t_8 = 7 * row_7;
  t_9 = 7 * row_8;
  t_10 = 7 * row_9;
  task = (double8)(tasks[t_3], tasks[t_4], tasks[t_5], tasks[t_6], tasks[t_7], tasks[t_8], tasks[t_9], tasks[t_10]);
  task_2 = (double8)(tasks[t_3 + 1], tasks[t_4 + 1], tasks[t_5 + 1], tasks[t_6 + 1], tasks[t_7 + 1], tasks[t_8 + 1], tasks[t_9 + 1], tasks[t_10 + 1]);
  task_3 = (double8)(tasks[t_3 + 2], tasks[t_4 + 2], tasks[t_5 + 2], tasks[t_6 + 2], tasks[t_7 + 2], tasks[t_8 + 2], tasks[t_9 + 2], tasks[t_10 + 2]);
  task_4 = (double8)(tasks[t_3 + 3], tasks[t_4 + 3], tasks[t_5 + 3], tasks[t_6 + 3], tasks[t_7 + 3], tasks[t_8 + 3], tasks[t_9 + 3], tasks[t_10 + 3]);
  task_5 = (double8)(tasks[t_3 + 4], tasks[t_4 + 4], tasks[t_5 + 4], tasks[t_6 + 4], tasks[t_7 + 4], tasks[t_8 + 4], tasks[t_9 + 4], tasks[t_10 + 4]);
  task_6 = (double8)(tasks[t_3 + 5], tasks[t_4 + 5], tasks[t_5 + 5], tasks[t_6 + 5], tasks[t_7 + 5], tasks[t_8 + 5], tasks[t_9 + 5], tasks[t_10 + 5]);
  task_7 = (double8)(tasks[t_3 + 6], tasks[t_4 + 6], tasks[t_5 + 6], tasks[t_6 + 6], tasks[t_7 + 6], tasks[t_8 + 6], tasks[t_9 + 6], tasks[t_10 + 6]);
  owner = owners[row_2];
  owner_2 = owners[row_3];
  owner_3 = owners[row_4];
  owner_4 = owners[row_5];
  owner_5 = owners[row_6];
  owner_6 = owners[row_7];
  owner_7 = owners[row_8];
  owner_8 = owners[row_9];
  t_11 = 6 * owner;
  t_12 = 6 * owner_2;
  t_13 = 6 * owner_3;
  t_14 = 6 * owner_4;
  t_15 = 6 * owner_5;
  t_16 = 6 * owner_6;
  t_17 = 6 * owner_7;
  t_18 = 6 * owner_8;
  target = (double8)(targets[t_11 + 3], targets[t_12 + 3], targets[t_13 + 3], targets[t_14 + 3], targets[t_15 + 3], targets[t_16 + 3], targets[t_17 + 3], targets[t_18 + 3]);
  target_2 = (double8)(targets[t_11 + 4], targets[t_12 + 4], targets[t_13 + 4], targets[t_14 + 4], targets[t_15 + 4], targets[t_16 + 4], targets[t_17 + 4], targets[t_18 + 4]);
  target_3 = (double8)(targets[t_11 + 5], targets[t_12 + 5], targets[t_13 + 5], targets[t_14 + 5], targets[t_15 + 5], targets[t_16 + 5], targets[t_17 + 5], targets[t_18 + 5]);
  p0 = parameters[0];
  p1_im = parameters[3];
  p1 = parameters[2];
  t_19 = convert_double(1 < pieces);
  first_term = 3 * tile_entry_3 * width * width;
  t_20 = 3 * width;
  t_21 = -t_19 + 1.0;
  twice = tile_entry_6 * (tile_entry_6 - 1);
  rule = twice >> 1;
  t_22 = stretch[0];
  t_23 = stretch[1];
  t_24 = stretch[2];
  t_25 = stretch[3];
  t_26 = stretch[4];
  t_27 = stretch[5];
  t_28 = stretch[6];
  t_29 = stretch[7];
  t_30 = stretch[8];
  t_31 = 4.0 * t_21;
  t_32 = t + 6;
  t_33 = 0.07957747154594767 * p1;
  t_34 = 0.07957747154594767 * p1_im;
  t_35 = 0.07957747154594767 * p0;
  t_36 = order + 1;
  t_37 = 1.0 / convert_double(sides);
  size = nodes * nodes;
  t_38 = 2 * nodes;
  t_39 = 2 * size;
  blank_2_stop = t_39;
  for (int blank_2 = 0; blank_2 <= -1 + blank_2_stop; ++blank_2)
    table[blank_2] = 0.0;
  piece_stop = pieces;
  for (int piece = 0; piece <= -1 + piece_stop; ++piece)
  {
    turned = piece >> 1;
    t_40 = convert_double(turned);
    t_41 = -t_40 + 1.0;
    base = task * t_41 + task_2 * t_40;
    base_2 = task_2 * t_41 + task * t_40;
    terms = ((0 < turned) ? tile_entry_5 : tile_entry_4);
    terms_2 = ((0 < turned) ? tile_entry_4 : tile_entry_5);
    t_42 = ((0 < turned) ? 3 : t_20);
    t_43 = ((0 < turned) ? t_20 : 3);
    t_44 = 2.0 * base;
    j_stop = terms_2;
    for (int j = 0; j <= -1 + j_stop; ++j)
    {
      term = 0.0;
      term_2 = 0.0;
      term_3 = 0.0;
      T = 1.0;
      T_before = base;
      t_45 = j * t_43;
      k_stop = terms;
      for (int k = 0; k <= -1 + k_stop; ++k)
      {
        term_4 = first_term + k * t_42 + t_45;
        term = term + shapes[term_4] * T;
        term_2 = term_2 + shapes[term_4 + 1] * T;
        term_3 = term_3 + shapes[term_4 + 2] * T;
        t_46 = T;
        T = t_44 * T - T_before;
        T_before = t_46;
      }
      t_47 = 3 * j;
      spine[t_47] = term;
      spine[t_47 + 1] = term_2;
      spine[t_47 + 2] = term_3;
    }
    clenshaw = 0.0;
    clenshaw_2 = 0.0;
    clenshaw_3 = 0.0;
    clenshaw_4 = 0.0;
    clenshaw_5 = 0.0;
    clenshaw_6 = 0.0;
    t_48 = terms_2 - 1;
    t_49 = 2.0 * base_2;
    down_stop = terms_2;
    for (int down = 0; down <= -1 + down_stop; ++down)
    {
      degree = t_48 - down;
      t_50 = 3 * degree;
      secant[t_50] = 2.0 * clenshaw;
      t_51 = t_50 + 1;
      secant[t_51] = 2.0 * clenshaw_2;
      t_52 = t_50 + 2;
      secant[t_52] = 2.0 * clenshaw_3;
      t_53 = clenshaw;
      clenshaw = spine[t_50] + t_49 * clenshaw - clenshaw_4;
      clenshaw_4 = t_53;
      t_54 = clenshaw_2;
      clenshaw_2 = spine[t_51] + t_49 * clenshaw_2 - clenshaw_5;
      clenshaw_5 = t_54;
      t_55 = clenshaw_3;
      clenshaw_3 = spine[t_52] + t_49 * clenshaw_3 - clenshaw_6;
      clenshaw_6 = t_55;
    }
    secant[0] = clenshaw_4;
    secant[1] = clenshaw_5;
    secant[2] = clenshaw_6;
    height = 2.0 * convert_double(piece & 1) - 1.0 - base_2;
    t_56 = task_7 * (t_21 + t_19 * fabs(height));
    t_57 = 1.0 / t_56;
    reach = (t_21 * (-base_2 - 1.0) + t_19 * fmin(height, (double8)(0.0)) - task_6) * t_57;
    t_58 = fabs(reach);
    log_positive(t_58 + sqrt(t_58 * t_58 + 1.0), &logarithm);
    t_59 = copysign(logarithm, reach);
    reach_2 = (t_21 * (-base_2 + 1.0) + t_19 * fmax(height, (double8)(0.0)) - task_6) * t_57;
    t_60 = fabs(reach_2);
    log_positive(t_60 + sqrt(t_60 * t_60 + 1.0), &logarithm_2);
    t_61 = copysign(logarithm_2, reach_2);
    extent = 0.5 * (t_61 - t_59);
    exp_real(0.5 * (t_61 + t_59), &exponential);
    t_62 = 0.5 * t_56;
    up = t_62 * exponential;
    down_3 = t_62 * (1.0 / exponential);
    t_63 = terms - 1;
    t_64 = 1.0 / (height + t_31);
    t_65 = tiles[t_32 + piece];
    t_66 = -base - 1.0;
    t_67 = -base + 1.0;
    twice_2 = t_65 * (t_65 - 1);
    rule_2 = twice_2 >> 1;
    t_68 = -2.0 * t_40 + 1.0;
    t_69 = ((0 < turned) ? 2 : t_38);
    t_70 = ((0 < turned) ? t_38 : 2);
    pair_stop = tile_entry_6;
    for (int pair = 0; pair <= -1 + pair_stop; ++pair)
    {
      t_71 = 2 * (rule + pair);
      exp_real(extent * rules[t_71], &exponential_2);
      ahead = exponential_2;
      behind = 1.0 / exponential_2;
      gauss = extent * rules[t_71 + 1];
      mirror_stop = 2;
      for (int mirror = 0; mirror <= -1 + mirror_stop; ++mirror)
      {
        t_72 = up * ahead;
        t_73 = down_3 * behind;
        run = t_72 - t_73;
        node_3 = task_6 + run;
        dx = gauss * (t_72 + t_73);
        w = base_2 + node_3;
        dT = 0.0;
        dT_before = 1.0;
        T_2 = 1.0;
        T_before_2 = w;
        t_74 = 2.0 * w;
        k_2_stop = terms_2;
        t_75 = ahead;
        t_76 = behind;
        for (int k_2 = 0; k_2 <= -1 + k_2_stop; ++k_2)
        {
          t_77 = 2 * k_2;
          basis[t_77] = T_2;
          basis[t_77 + 1] = dT;
          t_78 = dT;
          dT = t_74 * dT + 2.0 * T_2 - dT_before;
          dT_before = t_78;
          t_79 = T_2;
          T_2 = t_74 * T_2 - T_before_2;
          T_before_2 = t_79;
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
          t_80 = first_term + i * t_42;
          j_2_stop = terms_2;
          for (int j_2 = 0; j_2 <= -1 + j_2_stop; ++j_2)
          {
            term_5 = t_80 + j_2 * t_43;
            t_81 = shapes[term_5];
            t_82 = shapes[term_5 + 1];
            t_83 = shapes[term_5 + 2];
            t_84 = 2 * j_2;
            t_85 = basis[t_84];
            along = along + t_81 * t_85;
            along_2 = along_2 + t_82 * t_85;
            along_3 = along_3 + t_83 * t_85;
            t_86 = basis[t_84 + 1];
            across = across + t_81 * t_86;
            across_2 = across_2 + t_82 * t_86;
            across_3 = across_3 + t_83 * t_86;
          }
          t_87 = 3 * i;
          line[t_87] = along;
          t_88 = t_87 + 1;
          line[t_88] = along_2;
          t_89 = t_87 + 2;
          line[t_89] = along_3;
          slope[t_87] = across;
          slope[t_88] = across_2;
          slope[t_89] = across_3;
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
          degree_2 = t_63 - down_2;
          t_90 = 3 * degree_2;
          secant_2[t_90] = 2.0 * clenshaw_7;
          t_91 = t_90 + 1;
          secant_2[t_91] = 2.0 * clenshaw_8;
          t_92 = t_90 + 2;
          secant_2[t_92] = 2.0 * clenshaw_9;
          t_93 = clenshaw_7;
          clenshaw_7 = line[t_90] + t_44 * clenshaw_7 - clenshaw_10;
          clenshaw_10 = t_93;
          t_94 = clenshaw_8;
          clenshaw_8 = line[t_91] + t_44 * clenshaw_8 - clenshaw_11;
          clenshaw_11 = t_94;
          t_95 = clenshaw_9;
          clenshaw_9 = line[t_92] + t_44 * clenshaw_9 - clenshaw_12;
          clenshaw_12 = t_95;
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
          t_96 = 3 * k_3;
          rise = rise + secant[t_96] * T_3;
          rise_2 = rise_2 + secant[t_96 + 1] * T_3;
          rise_3 = rise_3 + secant[t_96 + 2] * T_3;
          t_97 = T_3;
          T_3 = t_74 * T_3 - T_before_3;
          T_before_3 = t_97;
        }
        T_4 = 1.0;
        T_before_4 = base;
        k_4_stop = terms;
        for (int k_4 = 0; k_4 <= -1 + k_4_stop; ++k_4)
        {
          t_98 = 3 * k_4;
          tangent = tangent + secant_2[t_98] * T_4;
          tangent_2 = tangent_2 + secant_2[t_98 + 1] * T_4;
          tangent_3 = tangent_3 + secant_2[t_98 + 2] * T_4;
          t_99 = T_4;
          T_4 = t_44 * T_4 - T_before_4;
          T_before_4 = t_99;
        }
        gap = task_3 - node_3 * rise;
        gap_2 = task_4 - node_3 * rise_2;
        gap_3 = task_5 - node_3 * rise_3;
        t_100 = gap - target;
        t_101 = gap_2 - target_2;
        t_102 = gap_3 - target_3;
        round = t_22 * t_100 + t_23 * t_101 + t_24 * t_102;
        round_2 = t_25 * t_100 + t_26 * t_101 + t_27 * t_102;
        round_3 = t_28 * t_100 + t_29 * t_101 + t_30 * t_102;
        round_4 = t_22 * tangent + t_23 * tangent_2 + t_24 * tangent_3;
        round_5 = t_25 * tangent + t_26 * tangent_2 + t_27 * tangent_3;
        round_6 = t_28 * tangent + t_29 * tangent_2 + t_30 * tangent_3;
        inverse = 1.0 / (round_4 * round_4 + round_5 * round_5 + round_6 * round_6);
        foot = (round * round_4 + round_2 * round_5 + round_3 * round_6) * inverse;
        rest = round - foot * round_4;
        rest_2 = round_2 - foot * round_5;
        rest_3 = round_3 - foot * round_6;
        t_103 = clamp(foot, (double8)(-8.0), (double8)(8.0));
        t_104 = fmin(sqrt((rest * rest + rest_2 * rest_2 + rest_3 * rest_3) * inverse + 0.01 * foot * foot), (double8)(8.0));
        t_105 = t_21 + t_19 * node_3 * t_64;
        t_106 = 1.0 / t_104;
        reach_3 = (t_105 * t_66 - t_103) * t_106;
        t_107 = fabs(reach_3);
        log_positive(t_107 + sqrt(t_107 * t_107 + 1.0), &logarithm_3);
        t_108 = copysign(logarithm_3, reach_3);
        reach_4 = (t_105 * t_67 - t_103) * t_106;
        t_109 = fabs(reach_4);
        log_positive(t_109 + sqrt(t_109 * t_109 + 1.0), &logarithm_4);
        t_110 = copysign(logarithm_4, reach_4);
        extent_2 = 0.5 * (t_110 - t_108);
        exp_real(0.5 * (t_110 + t_108), &exponential_3);
        t_111 = 0.5 * t_104;
        up_2 = t_111 * exponential_3;
        down_4 = t_111 * (1.0 / exponential_3);
        blank_stop = t_38;
        for (int blank = 0; blank <= -1 + blank_stop; ++blank)
          row[blank] = 0.0;
        pair_2_stop = t_65;
        for (int pair_2 = 0; pair_2 <= -1 + pair_2_stop; ++pair_2)
        {
          t_112 = 2 * (rule_2 + pair_2);
          exp_real(extent_2 * rules[t_112], &exponential_4);
          ahead_2 = exponential_4;
          behind_2 = 1.0 / exponential_4;
          gauss_2 = extent_2 * rules[t_112 + 1];
          mirror_2_stop = 2;
          for (int mirror_2 = 0; mirror_2 <= -1 + mirror_2_stop; ++mirror_2)
          {
            t_113 = up_2 * ahead_2;
            t_114 = down_4 * behind_2;
            run_2 = t_113 - t_114;
            node_4 = t_103 + run_2;
            dx_2 = gauss_2 * (t_113 + t_114);
            t_115 = base + node_4;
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
            T_before_5 = t_115;
            t_116 = 2.0 * t_115;
            k_5_stop = terms;
            t_117 = ahead_2;
            t_118 = behind_2;
            for (int k_5 = 0; k_5 <= -1 + k_5_stop; ++k_5)
            {
              t_119 = 3 * k_5;
              t_120 = t_119 + 1;
              t_121 = t_119 + 2;
              chord = chord + secant_2[t_119] * T_5;
              chord_2 = chord_2 + secant_2[t_120] * T_5;
              chord_3 = chord_3 + secant_2[t_121] * T_5;
              d_t = d_t + line[t_119] * dT_2;
              d_t_2 = d_t_2 + line[t_120] * dT_2;
              d_t_3 = d_t_3 + line[t_121] * dT_2;
              d_w = d_w + slope[t_119] * T_5;
              d_w_2 = d_w_2 + slope[t_120] * T_5;
              d_w_3 = d_w_3 + slope[t_121] * T_5;
              t_122 = dT_2;
              dT_2 = t_116 * dT_2 + 2.0 * T_5 - dT_before_2;
              dT_before_2 = t_122;
              t_123 = T_5;
              T_5 = t_116 * T_5 - T_before_5;
              T_before_5 = t_123;
            }
            area = d_t_2 * d_w_3 - d_t_3 * d_w_2;
            area_2 = d_t_3 * d_w - d_t * d_w_3;
            area_3 = d_t * d_w_2 - d_t_2 * d_w;
            square = area * area + area_2 * area_2 + area_3 * area_3;
            guess = as_double8(-(as_ulong8(square) >> 0x1ul) + 0x5fe6eb50c7b537a9ul);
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
            t_124 = refined * t_68;
            t_125 = area * t_124;
            t_126 = area_2 * t_124;
            t_127 = area_3 * t_124;
            entry_re = 0.0;
            entry_im = 0.0;
            side_stop = sides;
            for (int side = 0; side <= -1 + side_stop; ++side)
            {
              t_128 = -2.0 * convert_double(side) + 1.0;
              z = target * t_128;
              z_2 = target_2 * t_128;
              z_3 = target_3 * t_128;
              from_centre = d - z;
              from_centre_2 = d_2 - z_2;
              from_centre_3 = d_3 - z_3;
              t_129 = from_centre * from_centre + from_centre_2 * from_centre_2 + from_centre_3 * from_centre_3;
              t_130 = t_125 * from_centre + t_126 * from_centre_2 + t_127 * from_centre_3;
              t_131 = t_125 * z + t_126 * z_2 + t_127 * z_3;
              t_132 = 0.07957747154594767 * t_130;
              t_133 = 0.07957747154594767 * t_131;
              t_134 = t_35 * t_130;
              t_135 = t_35 * t_131;
              t_136 = 1.0 / t_129;
              guess_2 = as_double8(-(as_ulong8(t_129) >> 0x1ul) + 0x5fe6eb50c7b537a9ul);
              misfit_2 = t_129 * guess_2 * guess_2 - 1.0;
              horner_6 = -0.2470472531807244 * misfit_2 + 0.27504960871765705;
              horner_7 = horner_6 * misfit_2 - 0.3124999139942048;
              horner_8 = horner_7 * misfit_2 + 0.37499712904031673;
              horner_9 = horner_8 * misfit_2 - 0.4999999984063226;
              horner_10 = horner_9 * misfit_2 + 1.0000000007567296;
              inverse_root_2 = guess_2 * horner_10;
              half_root_2 = 0.5 * t_129 * inverse_root_2;
              step_2 = inverse_root_2 * (-half_root_2 * inverse_root_2 + 0.5);
              refined_2 = inverse_root_2 + step_2;
              root = t_129 * refined_2;
              t_137 = fma(fma(-root, root, t_129), 0.5 * refined_2, root);
              t_138 = t_136 * (from_centre * z + z * from_centre + from_centre_2 * z_2 + z_2 * from_centre_2 + from_centre_3 * z_3 + z_3 * from_centre_3);
              past = t_137;
              t_139 = t_136 * (z * z + z_2 * z_2 + z_3 * z_3);
              past_2 = 0.0;
              t_140 = p0 * t_137;
              sin_cos(t_140, &sine, &cosine);
              series_im[0] = t_140;
              series_re[0] = cosine;
              series_im_2[0] = sine;
              series[0] = t_137;
              t_141 = refined_2 * cosine;
              t_142 = refined_2 * sine;
              past_re = t_141;
              past_im = t_142;
              past_re_2 = 0.0;
              past_im_2 = 0.0;
              partial_re = 0.0;
              partial_im = 0.0;
              t_143 = refined_2 * refined_2;
              t_144 = t_143 * refined_2;
              t_145 = t_144 * cosine;
              t_146 = t_144 * sine;
              past_re_3 = t_145;
              past_im_3 = t_146;
              past_re_4 = 0.0;
              past_im_4 = 0.0;
              partial_re_2 = 0.0;
              partial_im_2 = 0.0;
              t_147 = t_143 * cosine;
              t_148 = t_143 * sine;
              past_re_5 = t_147;
              past_im_5 = t_148;
              past_re_6 = 0.0;
              past_im_6 = 0.0;
              partial_re_3 = 0.0;
              partial_im_3 = 0.0;
              power_stop = t_36;
              for (int power = 1; power <= -1 + power_stop; ++power)
              {
                t_149 = convert_double(power);
                t_150 = 1.0 / t_149;
                t_151 = t_138 * (1.5 * t_150 - 1.0) * past + t_139 * (3.0 * t_150 - 1.0) * past_2;
                t_152 = p0 * t_151;
                t_153 = t_152 * t_149;
                convolution_re = 0.0;
                convolution_im = 0.0;
                j_3_stop = power;
                for (int j_3 = 1; j_3 <= -1 + j_3_stop; ++j_3)
                {
                  t_154 = power - j_3;
                  t_155 = series_im[j_3] * convert_double(j_3);
                  convolution_re = convolution_re - t_155 * series_im_2[t_154];
                  convolution_im = convolution_im + t_155 * series_re[t_154];
                }
                t_156 = (convolution_re - t_153 * sine) * t_150;
                t_157 = (convolution_im + t_153 * cosine) * t_150;
                convolution_re_2 = 0.0;
                convolution_im_2 = 0.0;
                j_4_stop = power;
                for (int j_4 = 1; j_4 <= -1 + j_4_stop; ++j_4)
                {
                  t_158 = series[j_4];
                  t_159 = power - j_4;
                  convolution_re_2 = convolution_re_2 + t_158 * series_re[t_159];
                  convolution_im_2 = convolution_im_2 + t_158 * series_im_2[t_159];
                }
                t_160 = (t_137 * t_156 + convolution_re_2 + t_151 * cosine) * t_136 - (t_138 * past_re + t_139 * past_re_2);
                t_161 = (t_137 * t_157 + convolution_im_2 + t_151 * sine) * t_136 - (t_138 * past_im + t_139 * past_im_2);
                partial_re = partial_re + t_160;
                partial_im = partial_im + t_161;
                t_162 = t_160 * t_136 - (t_138 * past_re_3 + t_139 * past_re_4);
                t_163 = t_161 * t_136 - (t_138 * past_im_3 + t_139 * past_im_4);
                partial_re_2 = partial_re_2 + t_162;
                partial_im_2 = partial_im_2 + t_163;
                t_164 = t_156 * t_136 - (t_138 * past_re_5 + t_139 * past_re_6);
                t_165 = t_157 * t_136 - (t_138 * past_im_5 + t_139 * past_im_6);
                partial_re_3 = partial_re_3 + t_164;
                partial_im_3 = partial_im_3 + t_165;
                series_im[power] = t_152;
                series_re[power] = t_156;
                series_im_2[power] = t_157;
                series[power] = t_151;
                past_2 = past;
                past = t_151;
                past_re_2 = past_re;
                past_im_2 = past_im;
                past_re = t_160;
                past_im = t_161;
                past_re_4 = past_re_3;
                past_im_4 = past_im_3;
                past_re_3 = t_162;
                past_im_3 = t_163;
                past_re_6 = past_re_5;
                past_im_6 = past_im_5;
                past_re_5 = t_164;
                past_im_5 = t_165;
              }
              t_166 = partial_re + t_141;
              t_167 = partial_im + t_142;
              t_168 = partial_re_2 + t_145;
              t_169 = partial_im_2 + t_146;
              t_170 = partial_re_3 + t_147;
              t_171 = partial_im_3 + t_148;
              entry_re = entry_re + t_33 * t_166 - t_34 * t_167 + t_132 * t_168 + t_133 * (t_168 - past_re_3) + t_134 * t_171 + t_135 * (t_171 - past_im_5);
              entry_im = entry_im + t_33 * t_167 + t_34 * t_166 + t_132 * t_169 + t_133 * (t_169 - past_im_3) - t_134 * t_170 - t_135 * (t_170 - past_re_5);
            }
            weight_2 = dx_2 * square * refined;
            part_3 = entry_re * t_37 * weight_2;
            part_4 = entry_im * t_37 * weight_2;
            T_6 = 1.0;
            T_before_6 = t_115;
            k_6_stop = nodes;
            for (int k_6 = 0; k_6 <= -1 + k_6_stop; ++k_6)
            {
              t_172 = 2 * k_6;
              row[t_172] = row[t_172] + T_6 * part_3;
              t_173 = t_172 + 1;
              row[t_173] = row[t_173] + T_6 * part_4;
              t_174 = T_6;
              T_6 = t_116 * T_6 - T_before_6;
              T_before_6 = t_174;
            }
            ahead_2 = t_118;
            behind_2 = t_117;
          }
        }
        T_7 = 1.0;
        T_before_7 = w;
        k_7_stop = nodes;
        for (int k_7 = 0; k_7 <= -1 + k_7_stop; ++k_7)
        {
          factor = T_7 * dx;
          t_175 = k_7 * t_70;
          i_2_stop = nodes;
          t_176 = T_7;
          for (int i_2 = 0; i_2 <= -1 + i_2_stop; ++i_2)
          {
            at = i_2 * t_69 + t_175;
            t_177 = 2 * i_2;
            table[at] = table[at] + factor * row[t_177];
            t_178 = at + 1;
            table[t_178] = table[t_178] + factor * row[t_177 + 1];
          }
          T_7 = t_74 * t_176 - T_before_7;
          T_before_7 = t_176;
        }
        ahead = t_76;
        behind = t_75;
      }
    }
  }
  axis_stop = 2;
  for (int axis = 0; axis <= -1 + axis_stop; ++axis)
  {
    t_179 = ((0 < axis) ? 2 : t_38);
    t_180 = ((0 < axis) ? t_38 : 2);
    fixed_stop = nodes;
    for (int fixed = 0; fixed <= -1 + fixed_stop; ++fixed)
    {
      t_181 = fixed * t_180;
      part_stop = 2;
      for (int part = 0; part <= -1 + part_stop; ++part)
      {
        start = t_181 + part;
        k_8_stop = nodes;
        for (int k_8 = 0; k_8 <= -1 + k_8_stop; ++k_8)
          row[k_8] = table[start + k_8 * t_179];
        node_stop = nodes;
        for (int node = 0; node <= -1 + node_stop; ++node)
        {
          weight = 0.0;
          t_182 = node * nodes;
          k_9_stop = nodes;
          for (int k_9 = 0; k_9 <= -1 + k_9_stop; ++k_9)
            weight = weight + lagrange[t_182 + k_9] * row[k_9];
          table[start + node * t_179] = weight;
        }
      }
    }
  }
  t_183 = row_2 * t_39;
  t_184 = row_3 * t_39;
  t_185 = row_4 * t_39;
  t_186 = row_5 * t_39;
  t_187 = row_6 * t_39;
  t_188 = row_7 * t_39;
  t_189 = row_8 * t_39;
  t_190 = row_9 * t_39;
  line_2_stop = 1;
  for (int line_2 = 0; line_2 <= -1 + line_2_stop; ++line_2)
  {
    t_191 = line_2 * size;
    t_192 = 2 * line_2;
    node_2_stop = size;
    for (int node_2 = 0; node_2 <= -1 + node_2_stop; ++node_2)
    {
      t_193 = 2 * (t_191 + node_2);
      t_194 = 2 * node_2 + t_192;
      part_2_stop = 2;
      for (int part_2 = 0; part_2 <= -1 + part_2_stop; ++part_2)
      {
        t_195 = t_193 + part_2;
        entry = table[t_194 + part_2];
        results[t_183 + t_195] = entry.s0;
        results[t_184 + t_195] = entry.s1;
        results[t_185 + t_195] = entry.s2;
        results[t_186 + t_195] = entry.s3;
        results[t_187 + t_195] = entry.s4;
        results[t_188 + t_195] = entry.s5;
        results[t_189 + t_195] = entry.s6;
        results[t_190 + t_195] = entry.s7;
      }
    }
  }
}
