// K = D_y[G]
// G = 1/(4*pi*r)    (laplace3d)
// K is real, 1 x 1
// Launch: tile_count work-groups of 1; a tile has up to 8 targets
// Arrays are in C order, with no padding. A last axis of 2 holds a real and an imaginary part
//
// tile_count   the number of work-groups
// order        the expansion order; ignored by patch_weights
// sides        1, or 2 for the mean of the expansions about opposite centres
// pieces       1 to sweep lines along u from v = -1 to 1; or 4 for the triangles toward v = -1, v = 1, u = -1, u = 1
// width        the Chebyshev coefficients of a patch in each direction, at most 28
// nodes        of the density along each side of a patch, at most 12
// parameters   double[1]: unused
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
// results      double[tasks][1][nodes][nodes][1][1]: the integral of K, or of its
//              expansion, times the Lagrange polynomial of each node (u, v), in area
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "log_positive.x8.cl"
#include "exp_real.x8.cl"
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
  int pair_2_stop;
  int pair_stop;
  int part_2_stop;
  double8 part_3;
  int part_stop;
  double8 partial_re;
  double8 partial_re_2;
  double8 past;
  double8 past_2;
  double8 past_3;
  double8 past_4;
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
  double8 round;
  double8 round_2;
  double8 round_3;
  double8 round_4;
  double8 round_5;
  double8 round_6;
  double8 row[12];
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
  int side_stop;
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
  int t_107;
  double8 t_108;
  double8 t_109;
  int t_11;
  double8 t_110;
  double8 t_111;
  double8 t_112;
  double8 t_113;
  int t_114;
  int t_115;
  int t_116;
  double8 t_117;
  double8 t_118;
  double8 t_119;
  int t_12;
  double8 t_120;
  double8 t_121;
  double8 t_122;
  double8 t_123;
  double t_124;
  double8 t_125;
  double8 t_126;
  double8 t_127;
  double8 t_128;
  double8 t_129;
  int t_13;
  double8 t_130;
  double8 t_131;
  double8 t_132;
  double8 t_133;
  double8 t_134;
  double8 t_135;
  double t_136;
  double8 t_137;
  double8 t_138;
  double8 t_139;
  int t_14;
  double8 t_140;
  double8 t_141;
  int t_142;
  double8 t_143;
  int t_144;
  int t_145;
  int t_146;
  int t_147;
  int t_148;
  int t_149;
  int t_15;
  int t_150;
  int t_151;
  int t_152;
  int t_153;
  int t_154;
  int t_155;
  int t_156;
  int t_157;
  int t_158;
  int t_159;
  int t_16;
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
  int t_32;
  int t_33;
  double t_34;
  double t_35;
  double t_36;
  int t_37;
  int t_38;
  double8 t_39;
  int t_4;
  int t_40;
  double8 t_41;
  int t_42;
  int t_43;
  double8 t_44;
  int t_45;
  int t_46;
  int t_47;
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
  int t_58;
  double8 t_59;
  int t_6;
  int t_60;
  double8 t_61;
  double8 t_62;
  double t_63;
  int t_64;
  int t_65;
  int t_66;
  double8 t_67;
  double8 t_68;
  double8 t_69;
  int t_7;
  double8 t_70;
  double8 t_71;
  int t_72;
  double8 t_73;
  double8 t_74;
  int t_75;
  double t_76;
  double t_77;
  double t_78;
  int t_79;
  int t_8;
  double8 t_80;
  double8 t_81;
  int t_82;
  int t_83;
  int t_84;
  int t_85;
  int t_86;
  int t_87;
  double8 t_88;
  double8 t_89;
  int t_9;
  double8 t_90;
  int t_91;
  double8 t_92;
  int t_93;
  double8 t_94;
  double8 t_95;
  double8 t_96;
  double8 t_97;
  double8 t_98;
  double8 t_99;
  double8 table[144];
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
  t_33 = order + 1;
  t_34 = 1.0 / convert_double(sides);
  size = nodes * nodes;
  blank_2_stop = size;
  for (int blank_2 = 0; blank_2 <= -1 + blank_2_stop; ++blank_2)
    table[blank_2] = 0.0;
  piece_stop = pieces;
  for (int piece = 0; piece <= -1 + piece_stop; ++piece)
  {
    turned = piece >> 1;
    t_35 = convert_double(turned);
    t_36 = -t_35 + 1.0;
    base = task * t_36 + task_2 * t_35;
    base_2 = task_2 * t_36 + task * t_35;
    terms = ((0 < turned) ? tile_entry_5 : tile_entry_4);
    terms_2 = ((0 < turned) ? tile_entry_4 : tile_entry_5);
    t_37 = ((0 < turned) ? 3 : t_20);
    t_38 = ((0 < turned) ? t_20 : 3);
    t_39 = 2.0 * base;
    j_stop = terms_2;
    for (int j = 0; j <= -1 + j_stop; ++j)
    {
      term = 0.0;
      term_2 = 0.0;
      term_3 = 0.0;
      T = 1.0;
      T_before = base;
      t_40 = j * t_38;
      k_stop = terms;
      for (int k = 0; k <= -1 + k_stop; ++k)
      {
        term_4 = first_term + k * t_37 + t_40;
        term = term + shapes[term_4] * T;
        term_2 = term_2 + shapes[term_4 + 1] * T;
        term_3 = term_3 + shapes[term_4 + 2] * T;
        t_41 = T;
        T = t_39 * T - T_before;
        T_before = t_41;
      }
      t_42 = 3 * j;
      spine[t_42] = term;
      spine[t_42 + 1] = term_2;
      spine[t_42 + 2] = term_3;
    }
    clenshaw = 0.0;
    clenshaw_2 = 0.0;
    clenshaw_3 = 0.0;
    clenshaw_4 = 0.0;
    clenshaw_5 = 0.0;
    clenshaw_6 = 0.0;
    t_43 = terms_2 - 1;
    t_44 = 2.0 * base_2;
    down_stop = terms_2;
    for (int down = 0; down <= -1 + down_stop; ++down)
    {
      degree = t_43 - down;
      t_45 = 3 * degree;
      secant[t_45] = 2.0 * clenshaw;
      t_46 = t_45 + 1;
      secant[t_46] = 2.0 * clenshaw_2;
      t_47 = t_45 + 2;
      secant[t_47] = 2.0 * clenshaw_3;
      t_48 = clenshaw;
      clenshaw = spine[t_45] + t_44 * clenshaw - clenshaw_4;
      clenshaw_4 = t_48;
      t_49 = clenshaw_2;
      clenshaw_2 = spine[t_46] + t_44 * clenshaw_2 - clenshaw_5;
      clenshaw_5 = t_49;
      t_50 = clenshaw_3;
      clenshaw_3 = spine[t_47] + t_44 * clenshaw_3 - clenshaw_6;
      clenshaw_6 = t_50;
    }
    secant[0] = clenshaw_4;
    secant[1] = clenshaw_5;
    secant[2] = clenshaw_6;
    height = 2.0 * convert_double(piece & 1) - 1.0 - base_2;
    t_51 = task_7 * (t_21 + t_19 * fabs(height));
    t_52 = 1.0 / t_51;
    reach = (t_21 * (-base_2 - 1.0) + t_19 * fmin(height, (double8)(0.0)) - task_6) * t_52;
    t_53 = fabs(reach);
    log_positive(t_53 + sqrt(t_53 * t_53 + 1.0), &logarithm);
    t_54 = copysign(logarithm, reach);
    reach_2 = (t_21 * (-base_2 + 1.0) + t_19 * fmax(height, (double8)(0.0)) - task_6) * t_52;
    t_55 = fabs(reach_2);
    log_positive(t_55 + sqrt(t_55 * t_55 + 1.0), &logarithm_2);
    t_56 = copysign(logarithm_2, reach_2);
    extent = 0.5 * (t_56 - t_54);
    exp_real(0.5 * (t_56 + t_54), &exponential);
    t_57 = 0.5 * t_51;
    up = t_57 * exponential;
    down_3 = t_57 * (1.0 / exponential);
    t_58 = terms - 1;
    t_59 = 1.0 / (height + t_31);
    t_60 = tiles[t_32 + piece];
    t_61 = -base - 1.0;
    t_62 = -base + 1.0;
    twice_2 = t_60 * (t_60 - 1);
    rule_2 = twice_2 >> 1;
    t_63 = -2.0 * t_35 + 1.0;
    t_64 = ((0 < turned) ? 1 : nodes);
    t_65 = ((0 < turned) ? nodes : 1);
    pair_stop = tile_entry_6;
    for (int pair = 0; pair <= -1 + pair_stop; ++pair)
    {
      t_66 = 2 * (rule + pair);
      exp_real(extent * rules[t_66], &exponential_2);
      ahead = exponential_2;
      behind = 1.0 / exponential_2;
      gauss = extent * rules[t_66 + 1];
      mirror_stop = 2;
      for (int mirror = 0; mirror <= -1 + mirror_stop; ++mirror)
      {
        t_67 = up * ahead;
        t_68 = down_3 * behind;
        run = t_67 - t_68;
        node_3 = task_6 + run;
        dx = gauss * (t_67 + t_68);
        w = base_2 + node_3;
        dT = 0.0;
        dT_before = 1.0;
        T_2 = 1.0;
        T_before_2 = w;
        t_69 = 2.0 * w;
        k_2_stop = terms_2;
        t_70 = ahead;
        t_71 = behind;
        for (int k_2 = 0; k_2 <= -1 + k_2_stop; ++k_2)
        {
          t_72 = 2 * k_2;
          basis[t_72] = T_2;
          basis[t_72 + 1] = dT;
          t_73 = dT;
          dT = t_69 * dT + 2.0 * T_2 - dT_before;
          dT_before = t_73;
          t_74 = T_2;
          T_2 = t_69 * T_2 - T_before_2;
          T_before_2 = t_74;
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
          t_75 = first_term + i * t_37;
          j_2_stop = terms_2;
          for (int j_2 = 0; j_2 <= -1 + j_2_stop; ++j_2)
          {
            term_5 = t_75 + j_2 * t_38;
            t_76 = shapes[term_5];
            t_77 = shapes[term_5 + 1];
            t_78 = shapes[term_5 + 2];
            t_79 = 2 * j_2;
            t_80 = basis[t_79];
            along = along + t_76 * t_80;
            along_2 = along_2 + t_77 * t_80;
            along_3 = along_3 + t_78 * t_80;
            t_81 = basis[t_79 + 1];
            across = across + t_76 * t_81;
            across_2 = across_2 + t_77 * t_81;
            across_3 = across_3 + t_78 * t_81;
          }
          t_82 = 3 * i;
          line[t_82] = along;
          t_83 = t_82 + 1;
          line[t_83] = along_2;
          t_84 = t_82 + 2;
          line[t_84] = along_3;
          slope[t_82] = across;
          slope[t_83] = across_2;
          slope[t_84] = across_3;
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
          degree_2 = t_58 - down_2;
          t_85 = 3 * degree_2;
          secant_2[t_85] = 2.0 * clenshaw_7;
          t_86 = t_85 + 1;
          secant_2[t_86] = 2.0 * clenshaw_8;
          t_87 = t_85 + 2;
          secant_2[t_87] = 2.0 * clenshaw_9;
          t_88 = clenshaw_7;
          clenshaw_7 = line[t_85] + t_39 * clenshaw_7 - clenshaw_10;
          clenshaw_10 = t_88;
          t_89 = clenshaw_8;
          clenshaw_8 = line[t_86] + t_39 * clenshaw_8 - clenshaw_11;
          clenshaw_11 = t_89;
          t_90 = clenshaw_9;
          clenshaw_9 = line[t_87] + t_39 * clenshaw_9 - clenshaw_12;
          clenshaw_12 = t_90;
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
          t_91 = 3 * k_3;
          rise = rise + secant[t_91] * T_3;
          rise_2 = rise_2 + secant[t_91 + 1] * T_3;
          rise_3 = rise_3 + secant[t_91 + 2] * T_3;
          t_92 = T_3;
          T_3 = t_69 * T_3 - T_before_3;
          T_before_3 = t_92;
        }
        T_4 = 1.0;
        T_before_4 = base;
        k_4_stop = terms;
        for (int k_4 = 0; k_4 <= -1 + k_4_stop; ++k_4)
        {
          t_93 = 3 * k_4;
          tangent = tangent + secant_2[t_93] * T_4;
          tangent_2 = tangent_2 + secant_2[t_93 + 1] * T_4;
          tangent_3 = tangent_3 + secant_2[t_93 + 2] * T_4;
          t_94 = T_4;
          T_4 = t_39 * T_4 - T_before_4;
          T_before_4 = t_94;
        }
        gap = task_3 - node_3 * rise;
        gap_2 = task_4 - node_3 * rise_2;
        gap_3 = task_5 - node_3 * rise_3;
        t_95 = gap - target;
        t_96 = gap_2 - target_2;
        t_97 = gap_3 - target_3;
        round = t_22 * t_95 + t_23 * t_96 + t_24 * t_97;
        round_2 = t_25 * t_95 + t_26 * t_96 + t_27 * t_97;
        round_3 = t_28 * t_95 + t_29 * t_96 + t_30 * t_97;
        round_4 = t_22 * tangent + t_23 * tangent_2 + t_24 * tangent_3;
        round_5 = t_25 * tangent + t_26 * tangent_2 + t_27 * tangent_3;
        round_6 = t_28 * tangent + t_29 * tangent_2 + t_30 * tangent_3;
        inverse = 1.0 / (round_4 * round_4 + round_5 * round_5 + round_6 * round_6);
        foot = (round * round_4 + round_2 * round_5 + round_3 * round_6) * inverse;
        rest = round - foot * round_4;
        rest_2 = round_2 - foot * round_5;
        rest_3 = round_3 - foot * round_6;
        t_98 = clamp(foot, (double8)(-8.0), (double8)(8.0));
        t_99 = fmin(sqrt((rest * rest + rest_2 * rest_2 + rest_3 * rest_3) * inverse + 0.01 * foot * foot), (double8)(8.0));
        t_100 = t_21 + t_19 * node_3 * t_59;
        t_101 = 1.0 / t_99;
        reach_3 = (t_100 * t_61 - t_98) * t_101;
        t_102 = fabs(reach_3);
        log_positive(t_102 + sqrt(t_102 * t_102 + 1.0), &logarithm_3);
        t_103 = copysign(logarithm_3, reach_3);
        reach_4 = (t_100 * t_62 - t_98) * t_101;
        t_104 = fabs(reach_4);
        log_positive(t_104 + sqrt(t_104 * t_104 + 1.0), &logarithm_4);
        t_105 = copysign(logarithm_4, reach_4);
        extent_2 = 0.5 * (t_105 - t_103);
        exp_real(0.5 * (t_105 + t_103), &exponential_3);
        t_106 = 0.5 * t_99;
        up_2 = t_106 * exponential_3;
        down_4 = t_106 * (1.0 / exponential_3);
        blank_stop = nodes;
        for (int blank = 0; blank <= -1 + blank_stop; ++blank)
          row[blank] = 0.0;
        pair_2_stop = t_60;
        for (int pair_2 = 0; pair_2 <= -1 + pair_2_stop; ++pair_2)
        {
          t_107 = 2 * (rule_2 + pair_2);
          exp_real(extent_2 * rules[t_107], &exponential_4);
          ahead_2 = exponential_4;
          behind_2 = 1.0 / exponential_4;
          gauss_2 = extent_2 * rules[t_107 + 1];
          mirror_2_stop = 2;
          for (int mirror_2 = 0; mirror_2 <= -1 + mirror_2_stop; ++mirror_2)
          {
            t_108 = up_2 * ahead_2;
            t_109 = down_4 * behind_2;
            run_2 = t_108 - t_109;
            node_4 = t_98 + run_2;
            dx_2 = gauss_2 * (t_108 + t_109);
            t_110 = base + node_4;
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
            T_before_5 = t_110;
            t_111 = 2.0 * t_110;
            k_5_stop = terms;
            t_112 = ahead_2;
            t_113 = behind_2;
            for (int k_5 = 0; k_5 <= -1 + k_5_stop; ++k_5)
            {
              t_114 = 3 * k_5;
              t_115 = t_114 + 1;
              t_116 = t_114 + 2;
              chord = chord + secant_2[t_114] * T_5;
              chord_2 = chord_2 + secant_2[t_115] * T_5;
              chord_3 = chord_3 + secant_2[t_116] * T_5;
              d_t = d_t + line[t_114] * dT_2;
              d_t_2 = d_t_2 + line[t_115] * dT_2;
              d_t_3 = d_t_3 + line[t_116] * dT_2;
              d_w = d_w + slope[t_114] * T_5;
              d_w_2 = d_w_2 + slope[t_115] * T_5;
              d_w_3 = d_w_3 + slope[t_116] * T_5;
              t_117 = dT_2;
              dT_2 = t_111 * dT_2 + 2.0 * T_5 - dT_before_2;
              dT_before_2 = t_117;
              t_118 = T_5;
              T_5 = t_111 * T_5 - T_before_5;
              T_before_5 = t_118;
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
            t_119 = refined * t_63;
            t_120 = area * t_119;
            t_121 = area_2 * t_119;
            t_122 = area_3 * t_119;
            t_123 = 0.07957747154594767 * t_121;
            entry_re = 0.0;
            side_stop = sides;
            for (int side = 0; side <= -1 + side_stop; ++side)
            {
              t_124 = -2.0 * convert_double(side) + 1.0;
              z = target * t_124;
              z_2 = target_2 * t_124;
              z_3 = target_3 * t_124;
              from_centre = d - z;
              from_centre_2 = d_2 - z_2;
              from_centre_3 = d_3 - z_3;
              t_125 = from_centre * from_centre + from_centre_2 * from_centre_2 + from_centre_3 * from_centre_3;
              t_126 = t_120 * from_centre + t_121 * from_centre_2 + t_122 * from_centre_3;
              t_127 = t_120 * z + t_121 * z_2 + t_122 * z_3;
              t_128 = 0.238732414637843 * from_centre_2;
              t_129 = 0.238732414637843 * z_2;
              t_130 = 1.0 / t_125;
              t_131 = t_130 * (from_centre * z + z * from_centre + from_centre_2 * z_2 + z_2 * from_centre_2 + from_centre_3 * z_3 + z_3 * from_centre_3);
              guess_2 = as_double8(-(as_ulong8(t_125) >> 0x1ul) + 0x5fe6eb50c7b537a9ul);
              misfit_2 = t_125 * guess_2 * guess_2 - 1.0;
              horner_6 = -0.2470472531807244 * misfit_2 + 0.27504960871765705;
              horner_7 = horner_6 * misfit_2 - 0.3124999139942048;
              horner_8 = horner_7 * misfit_2 + 0.37499712904031673;
              horner_9 = horner_8 * misfit_2 - 0.4999999984063226;
              horner_10 = horner_9 * misfit_2 + 1.0000000007567296;
              inverse_root_2 = guess_2 * horner_10;
              half_root_2 = 0.5 * t_125 * inverse_root_2;
              step_2 = inverse_root_2 * (-half_root_2 * inverse_root_2 + 0.5);
              refined_2 = inverse_root_2 + step_2;
              t_132 = refined_2 * refined_2;
              t_133 = t_132 * refined_2;
              past = t_133;
              t_134 = t_130 * (z * z + z_2 * z_2 + z_3 * z_3);
              past_2 = 0.0;
              partial_re = 0.0;
              t_135 = t_132 * t_132 * refined_2;
              past_3 = t_135;
              past_4 = 0.0;
              partial_re_2 = 0.0;
              power_stop = t_33;
              for (int power = 1; power <= -1 + power_stop; ++power)
              {
                t_136 = 1.0 / convert_double(power);
                t_137 = t_131 * (-0.5 * t_136 - 1.0) * past + t_134 * (-t_136 - 1.0) * past_2;
                partial_re = partial_re + t_137;
                t_138 = t_131 * (-1.5 * t_136 - 1.0) * past_3 + t_134 * (-3.0 * t_136 - 1.0) * past_4;
                partial_re_2 = partial_re_2 + t_138;
                past_2 = past;
                past = t_137;
                past_4 = past_3;
                past_3 = t_138;
              }
              t_139 = partial_re_2 + t_135;
              t_140 = t_139 - past_3;
              entry_re = entry_re + t_123 * (partial_re + t_133) - t_128 * t_126 * t_139 + (-t_128 * t_127 - t_129 * t_126) * t_140 - t_129 * t_127 * (t_140 - past_4);
            }
            weight_2 = dx_2 * square * refined;
            part_3 = entry_re * t_34 * weight_2;
            T_6 = 1.0;
            T_before_6 = t_110;
            k_6_stop = nodes;
            for (int k_6 = 0; k_6 <= -1 + k_6_stop; ++k_6)
            {
              row[k_6] = row[k_6] + T_6 * part_3;
              t_141 = T_6;
              T_6 = t_111 * T_6 - T_before_6;
              T_before_6 = t_141;
            }
            ahead_2 = t_113;
            behind_2 = t_112;
          }
        }
        T_7 = 1.0;
        T_before_7 = w;
        k_7_stop = nodes;
        for (int k_7 = 0; k_7 <= -1 + k_7_stop; ++k_7)
        {
          factor = T_7 * dx;
          t_142 = k_7 * t_65;
          i_2_stop = nodes;
          t_143 = T_7;
          for (int i_2 = 0; i_2 <= -1 + i_2_stop; ++i_2)
          {
            at = i_2 * t_64 + t_142;
            table[at] = table[at] + factor * row[i_2];
          }
          T_7 = t_69 * t_143 - T_before_7;
          T_before_7 = t_143;
        }
        ahead = t_71;
        behind = t_70;
      }
    }
  }
  axis_stop = 2;
  for (int axis = 0; axis <= -1 + axis_stop; ++axis)
  {
    t_144 = ((0 < axis) ? 1 : nodes);
    t_145 = ((0 < axis) ? nodes : 1);
    fixed_stop = nodes;
    for (int fixed = 0; fixed <= -1 + fixed_stop; ++fixed)
    {
      t_146 = fixed * t_145;
      part_stop = 1;
      for (int part = 0; part <= -1 + part_stop; ++part)
      {
        start = t_146 + part;
        k_8_stop = nodes;
        for (int k_8 = 0; k_8 <= -1 + k_8_stop; ++k_8)
          row[k_8] = table[start + k_8 * t_144];
        node_stop = nodes;
        for (int node = 0; node <= -1 + node_stop; ++node)
        {
          weight = 0.0;
          t_147 = node * nodes;
          k_9_stop = nodes;
          for (int k_9 = 0; k_9 <= -1 + k_9_stop; ++k_9)
            weight = weight + lagrange[t_147 + k_9] * row[k_9];
          table[start + node * t_144] = weight;
        }
      }
    }
  }
  t_148 = row_2 * size;
  t_149 = row_3 * size;
  t_150 = row_4 * size;
  t_151 = row_5 * size;
  t_152 = row_6 * size;
  t_153 = row_7 * size;
  t_154 = row_8 * size;
  t_155 = row_9 * size;
  line_2_stop = 1;
  for (int line_2 = 0; line_2 <= -1 + line_2_stop; ++line_2)
  {
    t_156 = line_2 * size;
    node_2_stop = size;
    for (int node_2 = 0; node_2 <= -1 + node_2_stop; ++node_2)
    {
      t_157 = t_156 + node_2;
      t_158 = node_2 + line_2;
      part_2_stop = 1;
      for (int part_2 = 0; part_2 <= -1 + part_2_stop; ++part_2)
      {
        t_159 = t_157 + part_2;
        entry = table[t_158 + part_2];
        results[t_148 + t_159] = entry.s0;
        results[t_149 + t_159] = entry.s1;
        results[t_150 + t_159] = entry.s2;
        results[t_151 + t_159] = entry.s3;
        results[t_152 + t_159] = entry.s4;
        results[t_153 + t_159] = entry.s5;
        results[t_154 + t_159] = entry.s6;
        results[t_155 + t_159] = entry.s7;
      }
    }
  }
}
