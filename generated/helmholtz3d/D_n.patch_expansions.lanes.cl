// K = D_n[G]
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
  int pair_2_stop;
  int pair_stop;
  int part_2_stop;
  double8 part_3;
  double8 part_4;
  int part_stop;
  double8 partial_im;
  double8 partial_im_2;
  double8 partial_im_3;
  double8 partial_im_4;
  double8 partial_re;
  double8 partial_re_2;
  double8 partial_re_3;
  double8 partial_re_4;
  double8 past;
  double8 past_2;
  double8 past_im;
  double8 past_im_10;
  double8 past_im_2;
  double8 past_im_3;
  double8 past_im_4;
  double8 past_im_5;
  double8 past_im_6;
  double8 past_im_7;
  double8 past_im_8;
  double8 past_im_9;
  double8 past_re;
  double8 past_re_10;
  double8 past_re_2;
  double8 past_re_3;
  double8 past_re_4;
  double8 past_re_5;
  double8 past_re_6;
  double8 past_re_7;
  double8 past_re_8;
  double8 past_re_9;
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
  int t_101;
  double8 t_102;
  int t_103;
  double8 t_104;
  double8 t_105;
  double8 t_106;
  double8 t_107;
  double8 t_108;
  double8 t_109;
  int t_11;
  double8 t_110;
  double8 t_111;
  double8 t_112;
  double8 t_113;
  double8 t_114;
  double8 t_115;
  double8 t_116;
  int t_117;
  double8 t_118;
  double8 t_119;
  int t_12;
  double8 t_120;
  double8 t_121;
  double8 t_122;
  double8 t_123;
  int t_124;
  int t_125;
  int t_126;
  double8 t_127;
  double8 t_128;
  double8 t_129;
  int t_13;
  double8 t_130;
  double8 t_131;
  double8 t_132;
  double8 t_133;
  double8 t_134;
  double t_135;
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
  double8 t_149;
  int t_15;
  double8 t_150;
  double8 t_151;
  double8 t_152;
  double8 t_153;
  double8 t_154;
  double8 t_155;
  double8 t_156;
  double8 t_157;
  double8 t_158;
  double8 t_159;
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
  double8 t_172;
  double t_173;
  double t_174;
  double8 t_175;
  double8 t_176;
  double8 t_177;
  int t_178;
  double8 t_179;
  int t_18;
  double8 t_180;
  double8 t_181;
  double8 t_182;
  int t_183;
  double8 t_184;
  double8 t_185;
  double8 t_186;
  double8 t_187;
  double8 t_188;
  double8 t_189;
  double t_19;
  double8 t_190;
  double8 t_191;
  double8 t_192;
  double8 t_193;
  double8 t_194;
  double8 t_195;
  double8 t_196;
  double8 t_197;
  double8 t_198;
  double8 t_199;
  int t_2;
  int t_20;
  double8 t_200;
  double8 t_201;
  double8 t_202;
  double8 t_203;
  double8 t_204;
  double8 t_205;
  int t_206;
  int t_207;
  double8 t_208;
  int t_209;
  double t_21;
  double8 t_210;
  int t_211;
  int t_212;
  int t_213;
  int t_214;
  int t_215;
  int t_216;
  int t_217;
  int t_218;
  int t_219;
  double t_22;
  int t_220;
  int t_221;
  int t_222;
  int t_223;
  int t_224;
  int t_225;
  int t_226;
  int t_227;
  int t_228;
  int t_229;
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
  double8 t_33;
  double8 t_34;
  double8 t_35;
  double t_36;
  double8 t_37;
  double8 t_38;
  double8 t_39;
  int t_4;
  double t_40;
  int t_41;
  double t_42;
  int t_43;
  int t_44;
  double t_45;
  double t_46;
  int t_47;
  int t_48;
  double8 t_49;
  int t_5;
  int t_50;
  double8 t_51;
  int t_52;
  int t_53;
  double8 t_54;
  int t_55;
  int t_56;
  int t_57;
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
  int t_68;
  double8 t_69;
  int t_7;
  int t_70;
  double8 t_71;
  double8 t_72;
  double t_73;
  int t_74;
  int t_75;
  int t_76;
  double8 t_77;
  double8 t_78;
  double8 t_79;
  int t_8;
  double8 t_80;
  double8 t_81;
  int t_82;
  double8 t_83;
  double8 t_84;
  int t_85;
  double t_86;
  double t_87;
  double t_88;
  int t_89;
  int t_9;
  double8 t_90;
  double8 t_91;
  int t_92;
  int t_93;
  int t_94;
  int t_95;
  int t_96;
  int t_97;
  double8 t_98;
  double8 t_99;
  double8 table[288];
  double8 tangent;
  double8 tangent_2;
  double8 tangent_3;
  double8 target;
  double8 target_2;
  double8 target_3;
  double8 target_4;
  double8 target_5;
  double8 target_6;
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
  target = (double8)(targets[t_11], targets[t_12], targets[t_13], targets[t_14], targets[t_15], targets[t_16], targets[t_17], targets[t_18]);
  target_2 = (double8)(targets[t_11 + 1], targets[t_12 + 1], targets[t_13 + 1], targets[t_14 + 1], targets[t_15 + 1], targets[t_16 + 1], targets[t_17 + 1], targets[t_18 + 1]);
  target_3 = (double8)(targets[t_11 + 2], targets[t_12 + 2], targets[t_13 + 2], targets[t_14 + 2], targets[t_15 + 2], targets[t_16 + 2], targets[t_17 + 2], targets[t_18 + 2]);
  target_4 = (double8)(targets[t_11 + 3], targets[t_12 + 3], targets[t_13 + 3], targets[t_14 + 3], targets[t_15 + 3], targets[t_16 + 3], targets[t_17 + 3], targets[t_18 + 3]);
  target_5 = (double8)(targets[t_11 + 4], targets[t_12 + 4], targets[t_13 + 4], targets[t_14 + 4], targets[t_15 + 4], targets[t_16 + 4], targets[t_17 + 4], targets[t_18 + 4]);
  target_6 = (double8)(targets[t_11 + 5], targets[t_12 + 5], targets[t_13 + 5], targets[t_14 + 5], targets[t_15 + 5], targets[t_16 + 5], targets[t_17 + 5], targets[t_18 + 5]);
  p0 = parameters[0];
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
  t_33 = 0.07957747154594767 * target;
  t_34 = 0.07957747154594767 * target_2;
  t_35 = 0.07957747154594767 * target_3;
  t_36 = 0.07957747154594767 * p0 * p0;
  t_37 = t_33 * p0;
  t_38 = t_34 * p0;
  t_39 = t_35 * p0;
  t_40 = 0.238732414637843 * p0;
  t_41 = order + 1;
  t_42 = 1.0 / convert_double(sides);
  size = nodes * nodes;
  t_43 = 2 * nodes;
  t_44 = 2 * size;
  blank_2_stop = t_44;
  for (int blank_2 = 0; blank_2 <= -1 + blank_2_stop; ++blank_2)
    table[blank_2] = 0.0;
  piece_stop = pieces;
  for (int piece = 0; piece <= -1 + piece_stop; ++piece)
  {
    turned = piece >> 1;
    t_45 = convert_double(turned);
    t_46 = -t_45 + 1.0;
    base = task * t_46 + task_2 * t_45;
    base_2 = task_2 * t_46 + task * t_45;
    terms = ((0 < turned) ? tile_entry_5 : tile_entry_4);
    terms_2 = ((0 < turned) ? tile_entry_4 : tile_entry_5);
    t_47 = ((0 < turned) ? 3 : t_20);
    t_48 = ((0 < turned) ? t_20 : 3);
    t_49 = 2.0 * base;
    j_stop = terms_2;
    for (int j = 0; j <= -1 + j_stop; ++j)
    {
      term = 0.0;
      term_2 = 0.0;
      term_3 = 0.0;
      T = 1.0;
      T_before = base;
      t_50 = j * t_48;
      k_stop = terms;
      for (int k = 0; k <= -1 + k_stop; ++k)
      {
        term_4 = first_term + k * t_47 + t_50;
        term = term + shapes[term_4] * T;
        term_2 = term_2 + shapes[term_4 + 1] * T;
        term_3 = term_3 + shapes[term_4 + 2] * T;
        t_51 = T;
        T = t_49 * T - T_before;
        T_before = t_51;
      }
      t_52 = 3 * j;
      spine[t_52] = term;
      spine[t_52 + 1] = term_2;
      spine[t_52 + 2] = term_3;
    }
    clenshaw = 0.0;
    clenshaw_2 = 0.0;
    clenshaw_3 = 0.0;
    clenshaw_4 = 0.0;
    clenshaw_5 = 0.0;
    clenshaw_6 = 0.0;
    t_53 = terms_2 - 1;
    t_54 = 2.0 * base_2;
    down_stop = terms_2;
    for (int down = 0; down <= -1 + down_stop; ++down)
    {
      degree = t_53 - down;
      t_55 = 3 * degree;
      secant[t_55] = 2.0 * clenshaw;
      t_56 = t_55 + 1;
      secant[t_56] = 2.0 * clenshaw_2;
      t_57 = t_55 + 2;
      secant[t_57] = 2.0 * clenshaw_3;
      t_58 = clenshaw;
      clenshaw = spine[t_55] + t_54 * clenshaw - clenshaw_4;
      clenshaw_4 = t_58;
      t_59 = clenshaw_2;
      clenshaw_2 = spine[t_56] + t_54 * clenshaw_2 - clenshaw_5;
      clenshaw_5 = t_59;
      t_60 = clenshaw_3;
      clenshaw_3 = spine[t_57] + t_54 * clenshaw_3 - clenshaw_6;
      clenshaw_6 = t_60;
    }
    secant[0] = clenshaw_4;
    secant[1] = clenshaw_5;
    secant[2] = clenshaw_6;
    height = 2.0 * convert_double(piece & 1) - 1.0 - base_2;
    t_61 = task_7 * (t_21 + t_19 * fabs(height));
    t_62 = 1.0 / t_61;
    reach = (t_21 * (-base_2 - 1.0) + t_19 * fmin(height, (double8)(0.0)) - task_6) * t_62;
    t_63 = fabs(reach);
    log_positive(t_63 + sqrt(t_63 * t_63 + 1.0), &logarithm);
    t_64 = copysign(logarithm, reach);
    reach_2 = (t_21 * (-base_2 + 1.0) + t_19 * fmax(height, (double8)(0.0)) - task_6) * t_62;
    t_65 = fabs(reach_2);
    log_positive(t_65 + sqrt(t_65 * t_65 + 1.0), &logarithm_2);
    t_66 = copysign(logarithm_2, reach_2);
    extent = 0.5 * (t_66 - t_64);
    exp_real(0.5 * (t_66 + t_64), &exponential);
    t_67 = 0.5 * t_61;
    up = t_67 * exponential;
    down_3 = t_67 * (1.0 / exponential);
    t_68 = terms - 1;
    t_69 = 1.0 / (height + t_31);
    t_70 = tiles[t_32 + piece];
    t_71 = -base - 1.0;
    t_72 = -base + 1.0;
    twice_2 = t_70 * (t_70 - 1);
    rule_2 = twice_2 >> 1;
    t_73 = -2.0 * t_45 + 1.0;
    t_74 = ((0 < turned) ? 2 : t_43);
    t_75 = ((0 < turned) ? t_43 : 2);
    pair_stop = tile_entry_6;
    for (int pair = 0; pair <= -1 + pair_stop; ++pair)
    {
      t_76 = 2 * (rule + pair);
      exp_real(extent * rules[t_76], &exponential_2);
      ahead = exponential_2;
      behind = 1.0 / exponential_2;
      gauss = extent * rules[t_76 + 1];
      mirror_stop = 2;
      for (int mirror = 0; mirror <= -1 + mirror_stop; ++mirror)
      {
        t_77 = up * ahead;
        t_78 = down_3 * behind;
        run = t_77 - t_78;
        node_3 = task_6 + run;
        dx = gauss * (t_77 + t_78);
        w = base_2 + node_3;
        dT = 0.0;
        dT_before = 1.0;
        T_2 = 1.0;
        T_before_2 = w;
        t_79 = 2.0 * w;
        k_2_stop = terms_2;
        t_80 = ahead;
        t_81 = behind;
        for (int k_2 = 0; k_2 <= -1 + k_2_stop; ++k_2)
        {
          t_82 = 2 * k_2;
          basis[t_82] = T_2;
          basis[t_82 + 1] = dT;
          t_83 = dT;
          dT = t_79 * dT + 2.0 * T_2 - dT_before;
          dT_before = t_83;
          t_84 = T_2;
          T_2 = t_79 * T_2 - T_before_2;
          T_before_2 = t_84;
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
          t_85 = first_term + i * t_47;
          j_2_stop = terms_2;
          for (int j_2 = 0; j_2 <= -1 + j_2_stop; ++j_2)
          {
            term_5 = t_85 + j_2 * t_48;
            t_86 = shapes[term_5];
            t_87 = shapes[term_5 + 1];
            t_88 = shapes[term_5 + 2];
            t_89 = 2 * j_2;
            t_90 = basis[t_89];
            along = along + t_86 * t_90;
            along_2 = along_2 + t_87 * t_90;
            along_3 = along_3 + t_88 * t_90;
            t_91 = basis[t_89 + 1];
            across = across + t_86 * t_91;
            across_2 = across_2 + t_87 * t_91;
            across_3 = across_3 + t_88 * t_91;
          }
          t_92 = 3 * i;
          line[t_92] = along;
          t_93 = t_92 + 1;
          line[t_93] = along_2;
          t_94 = t_92 + 2;
          line[t_94] = along_3;
          slope[t_92] = across;
          slope[t_93] = across_2;
          slope[t_94] = across_3;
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
          degree_2 = t_68 - down_2;
          t_95 = 3 * degree_2;
          secant_2[t_95] = 2.0 * clenshaw_7;
          t_96 = t_95 + 1;
          secant_2[t_96] = 2.0 * clenshaw_8;
          t_97 = t_95 + 2;
          secant_2[t_97] = 2.0 * clenshaw_9;
          t_98 = clenshaw_7;
          clenshaw_7 = line[t_95] + t_49 * clenshaw_7 - clenshaw_10;
          clenshaw_10 = t_98;
          t_99 = clenshaw_8;
          clenshaw_8 = line[t_96] + t_49 * clenshaw_8 - clenshaw_11;
          clenshaw_11 = t_99;
          t_100 = clenshaw_9;
          clenshaw_9 = line[t_97] + t_49 * clenshaw_9 - clenshaw_12;
          clenshaw_12 = t_100;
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
          t_101 = 3 * k_3;
          rise = rise + secant[t_101] * T_3;
          rise_2 = rise_2 + secant[t_101 + 1] * T_3;
          rise_3 = rise_3 + secant[t_101 + 2] * T_3;
          t_102 = T_3;
          T_3 = t_79 * T_3 - T_before_3;
          T_before_3 = t_102;
        }
        T_4 = 1.0;
        T_before_4 = base;
        k_4_stop = terms;
        for (int k_4 = 0; k_4 <= -1 + k_4_stop; ++k_4)
        {
          t_103 = 3 * k_4;
          tangent = tangent + secant_2[t_103] * T_4;
          tangent_2 = tangent_2 + secant_2[t_103 + 1] * T_4;
          tangent_3 = tangent_3 + secant_2[t_103 + 2] * T_4;
          t_104 = T_4;
          T_4 = t_49 * T_4 - T_before_4;
          T_before_4 = t_104;
        }
        gap = task_3 - node_3 * rise;
        gap_2 = task_4 - node_3 * rise_2;
        gap_3 = task_5 - node_3 * rise_3;
        t_105 = gap - target_4;
        t_106 = gap_2 - target_5;
        t_107 = gap_3 - target_6;
        round = t_22 * t_105 + t_23 * t_106 + t_24 * t_107;
        round_2 = t_25 * t_105 + t_26 * t_106 + t_27 * t_107;
        round_3 = t_28 * t_105 + t_29 * t_106 + t_30 * t_107;
        round_4 = t_22 * tangent + t_23 * tangent_2 + t_24 * tangent_3;
        round_5 = t_25 * tangent + t_26 * tangent_2 + t_27 * tangent_3;
        round_6 = t_28 * tangent + t_29 * tangent_2 + t_30 * tangent_3;
        inverse = 1.0 / (round_4 * round_4 + round_5 * round_5 + round_6 * round_6);
        foot = (round * round_4 + round_2 * round_5 + round_3 * round_6) * inverse;
        rest = round - foot * round_4;
        rest_2 = round_2 - foot * round_5;
        rest_3 = round_3 - foot * round_6;
        t_108 = clamp(foot, (double8)(-8.0), (double8)(8.0));
        t_109 = fmin(sqrt((rest * rest + rest_2 * rest_2 + rest_3 * rest_3) * inverse + 0.01 * foot * foot), (double8)(8.0));
        t_110 = t_21 + t_19 * node_3 * t_69;
        t_111 = 1.0 / t_109;
        reach_3 = (t_110 * t_71 - t_108) * t_111;
        t_112 = fabs(reach_3);
        log_positive(t_112 + sqrt(t_112 * t_112 + 1.0), &logarithm_3);
        t_113 = copysign(logarithm_3, reach_3);
        reach_4 = (t_110 * t_72 - t_108) * t_111;
        t_114 = fabs(reach_4);
        log_positive(t_114 + sqrt(t_114 * t_114 + 1.0), &logarithm_4);
        t_115 = copysign(logarithm_4, reach_4);
        extent_2 = 0.5 * (t_115 - t_113);
        exp_real(0.5 * (t_115 + t_113), &exponential_3);
        t_116 = 0.5 * t_109;
        up_2 = t_116 * exponential_3;
        down_4 = t_116 * (1.0 / exponential_3);
        blank_stop = t_43;
        for (int blank = 0; blank <= -1 + blank_stop; ++blank)
          row[blank] = 0.0;
        pair_2_stop = t_70;
        for (int pair_2 = 0; pair_2 <= -1 + pair_2_stop; ++pair_2)
        {
          t_117 = 2 * (rule_2 + pair_2);
          exp_real(extent_2 * rules[t_117], &exponential_4);
          ahead_2 = exponential_4;
          behind_2 = 1.0 / exponential_4;
          gauss_2 = extent_2 * rules[t_117 + 1];
          mirror_2_stop = 2;
          for (int mirror_2 = 0; mirror_2 <= -1 + mirror_2_stop; ++mirror_2)
          {
            t_118 = up_2 * ahead_2;
            t_119 = down_4 * behind_2;
            run_2 = t_118 - t_119;
            node_4 = t_108 + run_2;
            dx_2 = gauss_2 * (t_118 + t_119);
            t_120 = base + node_4;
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
            T_before_5 = t_120;
            t_121 = 2.0 * t_120;
            k_5_stop = terms;
            t_122 = ahead_2;
            t_123 = behind_2;
            for (int k_5 = 0; k_5 <= -1 + k_5_stop; ++k_5)
            {
              t_124 = 3 * k_5;
              t_125 = t_124 + 1;
              t_126 = t_124 + 2;
              chord = chord + secant_2[t_124] * T_5;
              chord_2 = chord_2 + secant_2[t_125] * T_5;
              chord_3 = chord_3 + secant_2[t_126] * T_5;
              d_t = d_t + line[t_124] * dT_2;
              d_t_2 = d_t_2 + line[t_125] * dT_2;
              d_t_3 = d_t_3 + line[t_126] * dT_2;
              d_w = d_w + slope[t_124] * T_5;
              d_w_2 = d_w_2 + slope[t_125] * T_5;
              d_w_3 = d_w_3 + slope[t_126] * T_5;
              t_127 = dT_2;
              dT_2 = t_121 * dT_2 + 2.0 * T_5 - dT_before_2;
              dT_before_2 = t_127;
              t_128 = T_5;
              T_5 = t_121 * T_5 - T_before_5;
              T_before_5 = t_128;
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
            t_129 = refined * t_73;
            t_130 = area * t_129;
            t_131 = area_2 * t_129;
            t_132 = area_3 * t_129;
            t_133 = t_33 * t_130 + t_34 * t_131 + t_35 * t_132;
            t_134 = -t_37 * t_130 - t_38 * t_131 - t_39 * t_132;
            entry_re = 0.0;
            entry_im = 0.0;
            side_stop = sides;
            for (int side = 0; side <= -1 + side_stop; ++side)
            {
              t_135 = -2.0 * convert_double(side) + 1.0;
              z = target_4 * t_135;
              z_2 = target_5 * t_135;
              z_3 = target_6 * t_135;
              from_centre = d - z;
              from_centre_2 = d_2 - z_2;
              from_centre_3 = d_3 - z_3;
              t_136 = from_centre * from_centre + from_centre_2 * from_centre_2 + from_centre_3 * from_centre_3;
              t_137 = target * from_centre + target_2 * from_centre_2 + target_3 * from_centre_3;
              t_138 = target * z + target_2 * z_2 + target_3 * z_3;
              t_139 = t_130 * from_centre + t_131 * from_centre_2 + t_132 * from_centre_3;
              t_140 = t_130 * z + t_131 * z_2 + t_132 * z_3;
              t_141 = t_36 * t_137;
              t_142 = t_36 * t_138;
              t_143 = t_141 * t_140 + t_142 * t_139;
              t_144 = t_142 * t_140;
              t_145 = t_133 + t_141 * t_139;
              t_146 = 0.238732414637843 * t_137;
              t_147 = 0.238732414637843 * t_138;
              t_148 = t_146 * t_139;
              t_149 = -t_146 * t_140 - t_147 * t_139;
              t_150 = t_147 * t_140;
              t_151 = t_40 * t_137;
              t_152 = t_40 * t_138;
              t_153 = t_151 * t_139;
              t_154 = t_151 * t_140 + t_152 * t_139;
              t_155 = t_152 * t_140;
              t_156 = 1.0 / t_136;
              guess_2 = as_double8(-(as_ulong8(t_136) >> 0x1ul) + 0x5fe6eb50c7b537a9ul);
              misfit_2 = t_136 * guess_2 * guess_2 - 1.0;
              horner_6 = -0.2470472531807244 * misfit_2 + 0.27504960871765705;
              horner_7 = horner_6 * misfit_2 - 0.3124999139942048;
              horner_8 = horner_7 * misfit_2 + 0.37499712904031673;
              horner_9 = horner_8 * misfit_2 - 0.4999999984063226;
              horner_10 = horner_9 * misfit_2 + 1.0000000007567296;
              inverse_root_2 = guess_2 * horner_10;
              half_root_2 = 0.5 * t_136 * inverse_root_2;
              step_2 = inverse_root_2 * (-half_root_2 * inverse_root_2 + 0.5);
              refined_2 = inverse_root_2 + step_2;
              root = t_136 * refined_2;
              t_157 = fma(fma(-root, root, t_136), 0.5 * refined_2, root);
              t_158 = t_156 * (from_centre * z + z * from_centre + from_centre_2 * z_2 + z_2 * from_centre_2 + from_centre_3 * z_3 + z_3 * from_centre_3);
              past = t_157;
              t_159 = t_156 * (z * z + z_2 * z_2 + z_3 * z_3);
              past_2 = 0.0;
              t_160 = p0 * t_157;
              sin_cos(t_160, &sine, &cosine);
              series_im[0] = t_160;
              series_re[0] = cosine;
              series_im_2[0] = sine;
              series[0] = t_157;
              past_re = refined_2 * cosine;
              past_im = refined_2 * sine;
              past_re_2 = 0.0;
              past_im_2 = 0.0;
              t_161 = refined_2 * refined_2;
              t_162 = t_161 * refined_2;
              t_163 = t_162 * cosine;
              t_164 = t_162 * sine;
              past_re_3 = t_163;
              past_im_3 = t_164;
              past_re_4 = 0.0;
              past_im_4 = 0.0;
              partial_re = 0.0;
              partial_im = 0.0;
              t_165 = t_161 * cosine;
              t_166 = t_161 * sine;
              past_re_5 = t_165;
              past_im_5 = t_166;
              past_re_6 = 0.0;
              past_im_6 = 0.0;
              partial_re_2 = 0.0;
              partial_im_2 = 0.0;
              t_167 = t_161 * t_161;
              t_168 = t_167 * refined_2;
              t_169 = t_168 * cosine;
              t_170 = t_168 * sine;
              past_re_7 = t_169;
              past_im_7 = t_170;
              past_re_8 = 0.0;
              past_im_8 = 0.0;
              partial_re_3 = 0.0;
              partial_im_3 = 0.0;
              t_171 = t_167 * cosine;
              t_172 = t_167 * sine;
              past_re_9 = t_171;
              past_im_9 = t_172;
              past_re_10 = 0.0;
              past_im_10 = 0.0;
              partial_re_4 = 0.0;
              partial_im_4 = 0.0;
              power_stop = t_41;
              for (int power = 1; power <= -1 + power_stop; ++power)
              {
                t_173 = convert_double(power);
                t_174 = 1.0 / t_173;
                t_175 = t_158 * (1.5 * t_174 - 1.0) * past + t_159 * (3.0 * t_174 - 1.0) * past_2;
                t_176 = p0 * t_175;
                t_177 = t_176 * t_173;
                convolution_re = 0.0;
                convolution_im = 0.0;
                j_3_stop = power;
                for (int j_3 = 1; j_3 <= -1 + j_3_stop; ++j_3)
                {
                  t_178 = power - j_3;
                  t_179 = series_im[j_3] * convert_double(j_3);
                  convolution_re = convolution_re - t_179 * series_im_2[t_178];
                  convolution_im = convolution_im + t_179 * series_re[t_178];
                }
                t_180 = (convolution_re - t_177 * sine) * t_174;
                t_181 = (convolution_im + t_177 * cosine) * t_174;
                convolution_re_2 = 0.0;
                convolution_im_2 = 0.0;
                j_4_stop = power;
                for (int j_4 = 1; j_4 <= -1 + j_4_stop; ++j_4)
                {
                  t_182 = series[j_4];
                  t_183 = power - j_4;
                  convolution_re_2 = convolution_re_2 + t_182 * series_re[t_183];
                  convolution_im_2 = convolution_im_2 + t_182 * series_im_2[t_183];
                }
                t_184 = (t_157 * t_180 + convolution_re_2 + t_175 * cosine) * t_156 - (t_158 * past_re + t_159 * past_re_2);
                t_185 = (t_157 * t_181 + convolution_im_2 + t_175 * sine) * t_156 - (t_158 * past_im + t_159 * past_im_2);
                t_186 = t_184 * t_156 - (t_158 * past_re_3 + t_159 * past_re_4);
                t_187 = t_185 * t_156 - (t_158 * past_im_3 + t_159 * past_im_4);
                partial_re = partial_re + t_186;
                partial_im = partial_im + t_187;
                t_188 = t_180 * t_156 - (t_158 * past_re_5 + t_159 * past_re_6);
                t_189 = t_181 * t_156 - (t_158 * past_im_5 + t_159 * past_im_6);
                partial_re_2 = partial_re_2 + t_188;
                partial_im_2 = partial_im_2 + t_189;
                t_190 = t_186 * t_156 - (t_158 * past_re_7 + t_159 * past_re_8);
                t_191 = t_187 * t_156 - (t_158 * past_im_7 + t_159 * past_im_8);
                partial_re_3 = partial_re_3 + t_190;
                partial_im_3 = partial_im_3 + t_191;
                t_192 = t_188 * t_156 - (t_158 * past_re_9 + t_159 * past_re_10);
                t_193 = t_189 * t_156 - (t_158 * past_im_9 + t_159 * past_im_10);
                partial_re_4 = partial_re_4 + t_192;
                partial_im_4 = partial_im_4 + t_193;
                series_im[power] = t_176;
                series_re[power] = t_180;
                series_im_2[power] = t_181;
                series[power] = t_175;
                past_2 = past;
                past = t_175;
                past_re_2 = past_re;
                past_im_2 = past_im;
                past_re = t_184;
                past_im = t_185;
                past_re_4 = past_re_3;
                past_im_4 = past_im_3;
                past_re_3 = t_186;
                past_im_3 = t_187;
                past_re_6 = past_re_5;
                past_im_6 = past_im_5;
                past_re_5 = t_188;
                past_im_5 = t_189;
                past_re_8 = past_re_7;
                past_im_8 = past_im_7;
                past_re_7 = t_190;
                past_im_7 = t_191;
                past_re_10 = past_re_9;
                past_im_10 = past_im_9;
                past_re_9 = t_192;
                past_im_9 = t_193;
              }
              t_194 = partial_re + t_163;
              t_195 = partial_im + t_164;
              t_196 = t_194 - past_re_3;
              t_197 = t_195 - past_im_3;
              t_198 = partial_re_3 + t_169;
              t_199 = partial_im_3 + t_170;
              t_200 = t_198 - past_re_7;
              t_201 = t_199 - past_im_7;
              t_202 = partial_re_4 + t_171;
              t_203 = partial_im_4 + t_172;
              t_204 = t_202 - past_re_9;
              t_205 = t_203 - past_im_9;
              entry_re = entry_re + t_145 * t_194 + t_143 * t_196 + t_144 * (t_196 - past_re_4) - t_134 * (partial_im_2 + t_166) - t_148 * t_198 + t_149 * t_200 - t_150 * (t_200 - past_re_8) - t_153 * t_203 - t_154 * t_205 - t_155 * (t_205 - past_im_10);
              entry_im = entry_im + t_145 * t_195 + t_143 * t_197 + t_144 * (t_197 - past_im_4) + t_134 * (partial_re_2 + t_165) - t_148 * t_199 + t_149 * t_201 - t_150 * (t_201 - past_im_8) + t_153 * t_202 + t_154 * t_204 + t_155 * (t_204 - past_re_10);
            }
            weight_2 = dx_2 * square * refined;
            part_3 = entry_re * t_42 * weight_2;
            part_4 = entry_im * t_42 * weight_2;
            T_6 = 1.0;
            T_before_6 = t_120;
            k_6_stop = nodes;
            for (int k_6 = 0; k_6 <= -1 + k_6_stop; ++k_6)
            {
              t_206 = 2 * k_6;
              row[t_206] = row[t_206] + T_6 * part_3;
              t_207 = t_206 + 1;
              row[t_207] = row[t_207] + T_6 * part_4;
              t_208 = T_6;
              T_6 = t_121 * T_6 - T_before_6;
              T_before_6 = t_208;
            }
            ahead_2 = t_123;
            behind_2 = t_122;
          }
        }
        T_7 = 1.0;
        T_before_7 = w;
        k_7_stop = nodes;
        for (int k_7 = 0; k_7 <= -1 + k_7_stop; ++k_7)
        {
          factor = T_7 * dx;
          t_209 = k_7 * t_75;
          i_2_stop = nodes;
          t_210 = T_7;
          for (int i_2 = 0; i_2 <= -1 + i_2_stop; ++i_2)
          {
            at = i_2 * t_74 + t_209;
            t_211 = 2 * i_2;
            table[at] = table[at] + factor * row[t_211];
            t_212 = at + 1;
            table[t_212] = table[t_212] + factor * row[t_211 + 1];
          }
          T_7 = t_79 * t_210 - T_before_7;
          T_before_7 = t_210;
        }
        ahead = t_81;
        behind = t_80;
      }
    }
  }
  axis_stop = 2;
  for (int axis = 0; axis <= -1 + axis_stop; ++axis)
  {
    t_213 = ((0 < axis) ? 2 : t_43);
    t_214 = ((0 < axis) ? t_43 : 2);
    fixed_stop = nodes;
    for (int fixed = 0; fixed <= -1 + fixed_stop; ++fixed)
    {
      t_215 = fixed * t_214;
      part_stop = 2;
      for (int part = 0; part <= -1 + part_stop; ++part)
      {
        start = t_215 + part;
        k_8_stop = nodes;
        for (int k_8 = 0; k_8 <= -1 + k_8_stop; ++k_8)
          row[k_8] = table[start + k_8 * t_213];
        node_stop = nodes;
        for (int node = 0; node <= -1 + node_stop; ++node)
        {
          weight = 0.0;
          t_216 = node * nodes;
          k_9_stop = nodes;
          for (int k_9 = 0; k_9 <= -1 + k_9_stop; ++k_9)
            weight = weight + lagrange[t_216 + k_9] * row[k_9];
          table[start + node * t_213] = weight;
        }
      }
    }
  }
  t_217 = row_2 * t_44;
  t_218 = row_3 * t_44;
  t_219 = row_4 * t_44;
  t_220 = row_5 * t_44;
  t_221 = row_6 * t_44;
  t_222 = row_7 * t_44;
  t_223 = row_8 * t_44;
  t_224 = row_9 * t_44;
  line_2_stop = 1;
  for (int line_2 = 0; line_2 <= -1 + line_2_stop; ++line_2)
  {
    t_225 = line_2 * size;
    t_226 = 2 * line_2;
    node_2_stop = size;
    for (int node_2 = 0; node_2 <= -1 + node_2_stop; ++node_2)
    {
      t_227 = 2 * (t_225 + node_2);
      t_228 = 2 * node_2 + t_226;
      part_2_stop = 2;
      for (int part_2 = 0; part_2 <= -1 + part_2_stop; ++part_2)
      {
        t_229 = t_227 + part_2;
        entry = table[t_228 + part_2];
        results[t_217 + t_229] = entry.s0;
        results[t_218 + t_229] = entry.s1;
        results[t_219 + t_229] = entry.s2;
        results[t_220 + t_229] = entry.s3;
        results[t_221 + t_229] = entry.s4;
        results[t_222 + t_229] = entry.s5;
        results[t_223 + t_229] = entry.s6;
        results[t_224 + t_229] = entry.s7;
      }
    }
  }
}
