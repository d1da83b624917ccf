// K = S[G]
// G = [[(d_0**2/r**3 + 1/r)/(8*pi*mu), d_0*d_1/(8*pi*mu*r**3), d_0*d_2/(8*pi*mu*r**3)], [d_0*d_1/(8*pi*mu*r**3),
//     (d_1**2/r**3 + 1/r)/(8*pi*mu), d_1*d_2/(8*pi*mu*r**3)], [d_0*d_2/(8*pi*mu*r**3), d_1*d_2/(8*pi*mu*r**3),
//     (d_2**2/r**3 + 1/r)/(8*pi*mu)]]    (stokes3d)
// K is real, 3 x 3
// Launch: tile_count work-groups of 32; a tile has up to 32 targets
// Arrays are in C order, with no padding. A last axis of 2 holds a real and an imaginary part
//
// tile_count   the number of work-groups
// order        the expansion order; ignored by patch_weights
// sides        1, or 2 for the mean of the expansions about opposite centres
// pieces       1 to sweep lines along u from v = -1 to 1; or 4 for the triangles toward v = -1, v = 1, u = -1, u = 1
// width        the Chebyshev coefficients of a patch in each direction, at most 28
// nodes        of the density along each side of a patch, at most 12
// parameters   double[2]: p0 = mu (positive) (2)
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
// results      double[tasks][3][nodes][nodes][3][1]: the integral of K, or of its
//              expansion, times the Lagrange polynomial of each node (u, v), in area
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "log_positive.x1.cl"
#include "exp_real.x1.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) patch_weights(int const tile_count, int const order, int const sides, int const pieces, int const width, int const nodes, __global double const *__restrict__ parameters, __global double const *__restrict__ stretch, __global double const *__restrict__ rules, __global double const *__restrict__ lagrange, __global double const *__restrict__ shapes, __global double const *__restrict__ targets, __global int const *__restrict__ tiles, __global int const *__restrict__ owners, __global double const *__restrict__ tasks, __global double *__restrict__ results)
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
  double p0;
  int pair_2_stop;
  int pair_stop;
  int part_2_stop;
  double part_3;
  double part_4;
  double part_5;
  double part_6;
  double part_7;
  double part_8;
  int part_stop;
  int piece_stop;
  double r2;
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
  double round;
  double round_2;
  double round_3;
  double round_4;
  double round_5;
  double round_6;
  double row[108];
  int row_2;
  int rule;
  int rule_2;
  double run;
  double run_2;
  double secant[84];
  double secant_2[84];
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
  double t_103;
  double t_104;
  double t_105;
  int t_106;
  int t_107;
  double t_108;
  int t_109;
  double t_11;
  double t_110;
  int t_111;
  int t_112;
  int t_113;
  double t_114;
  int t_115;
  int t_116;
  int t_117;
  double t_118;
  int t_119;
  double t_12;
  double t_120;
  int t_121;
  int t_122;
  int t_123;
  int t_124;
  int t_125;
  int t_126;
  int t_127;
  int t_128;
  int t_129;
  double t_13;
  int t_130;
  int t_131;
  int t_132;
  int t_133;
  int t_134;
  int t_135;
  int t_136;
  int t_137;
  int t_138;
  double t_14;
  double t_15;
  double t_16;
  int t_17;
  double t_18;
  int t_19;
  int t_2;
  int t_20;
  double t_21;
  double t_22;
  int t_23;
  int t_24;
  double t_25;
  int t_26;
  double t_27;
  int t_28;
  int t_29;
  int t_3;
  double t_30;
  int t_31;
  int t_32;
  int t_33;
  double t_34;
  double t_35;
  double t_36;
  double t_37;
  double t_38;
  double t_39;
  double t_4;
  double t_40;
  double t_41;
  double t_42;
  double t_43;
  int t_44;
  double t_45;
  int t_46;
  double t_47;
  double t_48;
  int t_49;
  int t_5;
  int t_50;
  int t_51;
  double t_52;
  double t_53;
  double t_54;
  double t_55;
  double t_56;
  int t_57;
  double t_58;
  double t_59;
  double t_6;
  int t_60;
  double t_61;
  double t_62;
  double t_63;
  int t_64;
  double t_65;
  double t_66;
  int t_67;
  int t_68;
  int t_69;
  double t_7;
  int t_70;
  int t_71;
  int t_72;
  double t_73;
  double t_74;
  double t_75;
  int t_76;
  double t_77;
  int t_78;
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
  int t_89;
  double t_9;
  double t_90;
  double t_91;
  double t_92;
  double t_93;
  double t_94;
  double t_95;
  int t_96;
  int t_97;
  int t_98;
  double t_99;
  double table[1296];
  double tangent;
  double tangent_2;
  double tangent_3;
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
  p0 = parameters[0];
  t_4 = convert_double(1 < pieces);
  first_term = 3 * tile_entry_3 * width * width;
  t_5 = 3 * width;
  t_6 = -t_4 + 1.0;
  twice = tile_entry_6 * (tile_entry_6 - 1);
  rule = twice >> 1;
  t_7 = stretch[0];
  t_8 = stretch[1];
  t_9 = stretch[2];
  t_10 = stretch[3];
  t_11 = stretch[4];
  t_12 = stretch[5];
  t_13 = stretch[6];
  t_14 = stretch[7];
  t_15 = stretch[8];
  t_16 = 4.0 * t_6;
  t_17 = t + 6;
  t_18 = 0.039788735772973836 * (1.0 / p0);
  size = nodes * nodes;
  t_19 = 9 * nodes;
  t_20 = 9 * size;
  blank_2_stop = t_20;
  for (int blank_2 = 0; blank_2 <= -1 + blank_2_stop; ++blank_2)
    table[blank_2] = 0.0;
  piece_stop = pieces;
  for (int piece = 0; piece <= -1 + piece_stop; ++piece)
  {
    turned = piece >> 1;
    t_21 = convert_double(turned);
    t_22 = -t_21 + 1.0;
    base = task * t_22 + task_2 * t_21;
    base_2 = task_2 * t_22 + task * t_21;
    terms = ((0 < turned) ? tile_entry_5 : tile_entry_4);
    terms_2 = ((0 < turned) ? tile_entry_4 : tile_entry_5);
    t_23 = ((0 < turned) ? 3 : t_5);
    t_24 = ((0 < turned) ? t_5 : 3);
    t_25 = 2.0 * base;
    j_stop = terms_2;
    for (int j = 0; j <= -1 + j_stop; ++j)
    {
      term = 0.0;
      term_2 = 0.0;
      term_3 = 0.0;
      T = 1.0;
      T_before = base;
      t_26 = j * t_24;
      k_stop = terms;
      for (int k = 0; k <= -1 + k_stop; ++k)
      {
        term_4 = first_term + k * t_23 + t_26;
        term = term + shapes[term_4] * T;
        term_2 = term_2 + shapes[term_4 + 1] * T;
        term_3 = term_3 + shapes[term_4 + 2] * T;
        t_27 = T;
        T = t_25 * T - T_before;
        T_before = t_27;
      }
      t_28 = 3 * j;
      spine[t_28] = term;
      spine[t_28 + 1] = term_2;
      spine[t_28 + 2] = term_3;
    }
    clenshaw = 0.0;
    clenshaw_2 = 0.0;
    clenshaw_3 = 0.0;
    clenshaw_4 = 0.0;
    clenshaw_5 = 0.0;
    clenshaw_6 = 0.0;
    t_29 = terms_2 - 1;
    t_30 = 2.0 * base_2;
    down_stop = terms_2;
    for (int down = 0; down <= -1 + down_stop; ++down)
    {
      degree = t_29 - down;
      t_31 = 3 * degree;
      secant[t_31] = 2.0 * clenshaw;
      t_32 = t_31 + 1;
      secant[t_32] = 2.0 * clenshaw_2;
      t_33 = t_31 + 2;
      secant[t_33] = 2.0 * clenshaw_3;
      t_34 = clenshaw;
      clenshaw = spine[t_31] + t_30 * clenshaw - clenshaw_4;
      clenshaw_4 = t_34;
      t_35 = clenshaw_2;
      clenshaw_2 = spine[t_32] + t_30 * clenshaw_2 - clenshaw_5;
      clenshaw_5 = t_35;
      t_36 = clenshaw_3;
      clenshaw_3 = spine[t_33] + t_30 * clenshaw_3 - clenshaw_6;
      clenshaw_6 = t_36;
    }
    secant[0] = clenshaw_4;
    secant[1] = clenshaw_5;
    secant[2] = clenshaw_6;
    height = 2.0 * convert_double(piece & 1) - 1.0 - base_2;
    t_37 = task_7 * (t_6 + t_4 * fabs(height));
    t_38 = 1.0 / t_37;
    reach = (t_6 * (-base_2 - 1.0) + t_4 * fmin(height, 0.0) - task_6) * t_38;
    t_39 = fabs(reach);
    log_positive(t_39 + sqrt(t_39 * t_39 + 1.0), &logarithm);
    t_40 = copysign(logarithm, reach);
    reach_2 = (t_6 * (-base_2 + 1.0) + t_4 * fmax(height, 0.0) - task_6) * t_38;
    t_41 = fabs(reach_2);
    log_positive(t_41 + sqrt(t_41 * t_41 + 1.0), &logarithm_2);
    t_42 = copysign(logarithm_2, reach_2);
    extent = 0.5 * (t_42 - t_40);
    exp_real(0.5 * (t_42 + t_40), &exponential);
    t_43 = 0.5 * t_37;
    up = t_43 * exponential;
    down_3 = t_43 * (1.0 / exponential);
    t_44 = terms - 1;
    t_45 = 1.0 / (height + t_16);
    t_46 = tiles[t_17 + piece];
    t_47 = -base - 1.0;
    t_48 = -base + 1.0;
    twice_2 = t_46 * (t_46 - 1);
    rule_2 = twice_2 >> 1;
    t_49 = ((0 < turned) ? 9 : t_19);
    t_50 = ((0 < turned) ? t_19 : 9);
    pair_stop = tile_entry_6;
    for (int pair = 0; pair <= -1 + pair_stop; ++pair)
    {
      t_51 = 2 * (rule + pair);
      exp_real(extent * rules[t_51], &exponential_2);
      ahead = exponential_2;
      behind = 1.0 / exponential_2;
      gauss = extent * rules[t_51 + 1];
      mirror_stop = 2;
      for (int mirror = 0; mirror <= -1 + mirror_stop; ++mirror)
      {
        t_52 = up * ahead;
        t_53 = down_3 * behind;
        run = t_52 - t_53;
        node_3 = task_6 + run;
        dx = gauss * (t_52 + t_53);
        w = base_2 + node_3;
        dT = 0.0;
        dT_before = 1.0;
        T_2 = 1.0;
        T_before_2 = w;
        t_54 = 2.0 * w;
        k_2_stop = terms_2;
        t_55 = ahead;
        t_56 = behind;
        for (int k_2 = 0; k_2 <= -1 + k_2_stop; ++k_2)
        {
          t_57 = 2 * k_2;
          basis[t_57] = T_2;
          basis[t_57 + 1] = dT;
          t_58 = dT;
          dT = t_54 * dT + 2.0 * T_2 - dT_before;
          dT_before = t_58;
          t_59 = T_2;
          T_2 = t_54 * T_2 - T_before_2;
          T_before_2 = t_59;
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
          t_60 = first_term + i * t_23;
          j_2_stop = terms_2;
          for (int j_2 = 0; j_2 <= -1 + j_2_stop; ++j_2)
          {
            term_5 = t_60 + j_2 * t_24;
            t_61 = shapes[term_5];
            t_62 = shapes[term_5 + 1];
            t_63 = shapes[term_5 + 2];
            t_64 = 2 * j_2;
            t_65 = basis[t_64];
            along = along + t_61 * t_65;
            along_2 = along_2 + t_62 * t_65;
            along_3 = along_3 + t_63 * t_65;
            t_66 = basis[t_64 + 1];
            across = across + t_61 * t_66;
            across_2 = across_2 + t_62 * t_66;
            across_3 = across_3 + t_63 * t_66;
          }
          t_67 = 3 * i;
          line[t_67] = along;
          t_68 = t_67 + 1;
          line[t_68] = along_2;
          t_69 = t_67 + 2;
          line[t_69] = along_3;
          slope[t_67] = across;
          slope[t_68] = across_2;
          slope[t_69] = across_3;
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
          degree_2 = t_44 - down_2;
          t_70 = 3 * degree_2;
          secant_2[t_70] = 2.0 * clenshaw_7;
          t_71 = t_70 + 1;
          secant_2[t_71] = 2.0 * clenshaw_8;
          t_72 = t_70 + 2;
          secant_2[t_72] = 2.0 * clenshaw_9;
          t_73 = clenshaw_7;
          clenshaw_7 = line[t_70] + t_25 * clenshaw_7 - clenshaw_10;
          clenshaw_10 = t_73;
          t_74 = clenshaw_8;
          clenshaw_8 = line[t_71] + t_25 * clenshaw_8 - clenshaw_11;
          clenshaw_11 = t_74;
          t_75 = clenshaw_9;
          clenshaw_9 = line[t_72] + t_25 * clenshaw_9 - clenshaw_12;
          clenshaw_12 = t_75;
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
          t_76 = 3 * k_3;
          rise = rise + secant[t_76] * T_3;
          rise_2 = rise_2 + secant[t_76 + 1] * T_3;
          rise_3 = rise_3 + secant[t_76 + 2] * T_3;
          t_77 = T_3;
          T_3 = t_54 * T_3 - T_before_3;
          T_before_3 = t_77;
        }
        T_4 = 1.0;
        T_before_4 = base;
        k_4_stop = terms;
        for (int k_4 = 0; k_4 <= -1 + k_4_stop; ++k_4)
        {
          t_78 = 3 * k_4;
          tangent = tangent + secant_2[t_78] * T_4;
          tangent_2 = tangent_2 + secant_2[t_78 + 1] * T_4;
          tangent_3 = tangent_3 + secant_2[t_78 + 2] * T_4;
          t_79 = T_4;
          T_4 = t_25 * T_4 - T_before_4;
          T_before_4 = t_79;
        }
        gap = task_3 - node_3 * rise;
        gap_2 = task_4 - node_3 * rise_2;
        gap_3 = task_5 - node_3 * rise_3;
        round = t_7 * gap + t_8 * gap_2 + t_9 * gap_3;
        round_2 = t_10 * gap + t_11 * gap_2 + t_12 * gap_3;
        round_3 = t_13 * gap + t_14 * gap_2 + t_15 * gap_3;
        round_4 = t_7 * tangent + t_8 * tangent_2 + t_9 * tangent_3;
        round_5 = t_10 * tangent + t_11 * tangent_2 + t_12 * tangent_3;
        round_6 = t_13 * tangent + t_14 * tangent_2 + t_15 * tangent_3;
        inverse = 1.0 / (round_4 * round_4 + round_5 * round_5 + round_6 * round_6);
        foot = (round * round_4 + round_2 * round_5 + round_3 * round_6) * inverse;
        rest = round - foot * round_4;
        rest_2 = round_2 - foot * round_5;
        rest_3 = round_3 - foot * round_6;
        t_80 = clamp(foot, -8.0, 8.0);
        t_81 = fmin(sqrt((rest * rest + rest_2 * rest_2 + rest_3 * rest_3) * inverse + 0.01 * foot * foot), 8.0);
        t_82 = t_6 + t_4 * node_3 * t_45;
        t_83 = 1.0 / t_81;
        reach_3 = (t_82 * t_47 - t_80) * t_83;
        t_84 = fabs(reach_3);
        log_positive(t_84 + sqrt(t_84 * t_84 + 1.0), &logarithm_3);
        t_85 = copysign(logarithm_3, reach_3);
        reach_4 = (t_82 * t_48 - t_80) * t_83;
        t_86 = fabs(reach_4);
        log_positive(t_86 + sqrt(t_86 * t_86 + 1.0), &logarithm_4);
        t_87 = copysign(logarithm_4, reach_4);
        extent_2 = 0.5 * (t_87 - t_85);
        exp_real(0.5 * (t_87 + t_85), &exponential_3);
        t_88 = 0.5 * t_81;
        up_2 = t_88 * exponential_3;
        down_4 = t_88 * (1.0 / exponential_3);
        blank_stop = t_19;
        for (int blank = 0; blank <= -1 + blank_stop; ++blank)
          row[blank] = 0.0;
        pair_2_stop = t_46;
        for (int pair_2 = 0; pair_2 <= -1 + pair_2_stop; ++pair_2)
        {
          t_89 = 2 * (rule_2 + pair_2);
          exp_real(extent_2 * rules[t_89], &exponential_4);
          ahead_2 = exponential_4;
          behind_2 = 1.0 / exponential_4;
          gauss_2 = extent_2 * rules[t_89 + 1];
          mirror_2_stop = 2;
          for (int mirror_2 = 0; mirror_2 <= -1 + mirror_2_stop; ++mirror_2)
          {
            t_90 = up_2 * ahead_2;
            t_91 = down_4 * behind_2;
            run_2 = t_90 - t_91;
            node_4 = t_80 + run_2;
            dx_2 = gauss_2 * (t_90 + t_91);
            t_92 = base + node_4;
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
            T_before_5 = t_92;
            t_93 = 2.0 * t_92;
            k_5_stop = terms;
            t_94 = ahead_2;
            t_95 = behind_2;
            for (int k_5 = 0; k_5 <= -1 + k_5_stop; ++k_5)
            {
              t_96 = 3 * k_5;
              t_97 = t_96 + 1;
              t_98 = t_96 + 2;
              chord = chord + secant_2[t_96] * T_5;
              chord_2 = chord_2 + secant_2[t_97] * T_5;
              chord_3 = chord_3 + secant_2[t_98] * T_5;
              d_t = d_t + line[t_96] * dT_2;
              d_t_2 = d_t_2 + line[t_97] * dT_2;
              d_t_3 = d_t_3 + line[t_98] * dT_2;
              d_w = d_w + slope[t_96] * T_5;
              d_w_2 = d_w_2 + slope[t_97] * T_5;
              d_w_3 = d_w_3 + slope[t_98] * T_5;
              t_99 = dT_2;
              dT_2 = t_93 * dT_2 + 2.0 * T_5 - dT_before_2;
              dT_before_2 = t_99;
              t_100 = T_5;
              T_5 = t_93 * T_5 - T_before_5;
              T_before_5 = t_100;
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
            t_101 = d * d;
            t_102 = d_2 * d_2;
            t_103 = d_3 * d_3;
            r2 = t_101 + t_102 + t_103;
            guess_2 = as_double(-(as_ulong(r2) >> 0x1ul) + 0x5fe6eb50c7b537a9ul);
            misfit_2 = r2 * guess_2 * guess_2 - 1.0;
            horner_6 = -0.2470472531807244 * misfit_2 + 0.27504960871765705;
            horner_7 = horner_6 * misfit_2 - 0.3124999139942048;
            horner_8 = horner_7 * misfit_2 + 0.37499712904031673;
            horner_9 = horner_8 * misfit_2 - 0.4999999984063226;
            horner_10 = horner_9 * misfit_2 + 1.0000000007567296;
            inverse_root_2 = guess_2 * horner_10;
            half_root_2 = 0.5 * r2 * inverse_root_2;
            step_2 = inverse_root_2 * (-half_root_2 * inverse_root_2 + 0.5);
            refined_2 = inverse_root_2 + step_2;
            t_104 = refined_2 * refined_2 * refined_2;
            t_105 = t_18 * d;
            weight_2 = dx_2 * square * refined;
            part_3 = t_18 * (refined_2 + t_101 * t_104) * weight_2;
            part_4 = t_105 * d_2 * t_104 * weight_2;
            part_5 = t_105 * d_3 * t_104 * weight_2;
            part_6 = t_18 * (refined_2 + t_102 * t_104) * weight_2;
            part_7 = t_18 * d_2 * d_3 * t_104 * weight_2;
            part_8 = t_18 * (refined_2 + t_103 * t_104) * weight_2;
            T_6 = 1.0;
            T_before_6 = t_92;
            k_6_stop = nodes;
            for (int k_6 = 0; k_6 <= -1 + k_6_stop; ++k_6)
            {
              t_106 = 9 * k_6;
              row[t_106] = row[t_106] + T_6 * part_3;
              t_107 = t_106 + 1;
              t_108 = T_6 * part_4;
              row[t_107] = row[t_107] + t_108;
              t_109 = t_106 + 2;
              t_110 = T_6 * part_5;
              row[t_109] = row[t_109] + t_110;
              t_111 = t_106 + 3;
              row[t_111] = row[t_111] + t_108;
              t_112 = t_106 + 4;
              row[t_112] = row[t_112] + T_6 * part_6;
              t_113 = t_106 + 5;
              t_114 = T_6 * part_7;
              row[t_113] = row[t_113] + t_114;
              t_115 = t_106 + 6;
              row[t_115] = row[t_115] + t_110;
              t_116 = t_106 + 7;
              row[t_116] = row[t_116] + t_114;
              t_117 = t_106 + 8;
              row[t_117] = row[t_117] + T_6 * part_8;
              t_118 = T_6;
              T_6 = t_93 * T_6 - T_before_6;
              T_before_6 = t_118;
            }
            ahead_2 = t_95;
            behind_2 = t_94;
          }
        }
        T_7 = 1.0;
        T_before_7 = w;
        k_7_stop = nodes;
        for (int k_7 = 0; k_7 <= -1 + k_7_stop; ++k_7)
        {
          factor = T_7 * dx;
          t_119 = k_7 * t_50;
          i_2_stop = nodes;
          t_120 = T_7;
          for (int i_2 = 0; i_2 <= -1 + i_2_stop; ++i_2)
          {
            at = i_2 * t_49 + t_119;
            t_121 = 9 * i_2;
            table[at] = table[at] + factor * row[t_121];
            t_122 = at + 1;
            table[t_122] = table[t_122] + factor * row[t_121 + 1];
            t_123 = at + 2;
            table[t_123] = table[t_123] + factor * row[t_121 + 2];
            t_124 = at + 3;
            table[t_124] = table[t_124] + factor * row[t_121 + 3];
            t_125 = at + 4;
            table[t_125] = table[t_125] + factor * row[t_121 + 4];
            t_126 = at + 5;
            table[t_126] = table[t_126] + factor * row[t_121 + 5];
            t_127 = at + 6;
            table[t_127] = table[t_127] + factor * row[t_121 + 6];
            t_128 = at + 7;
            table[t_128] = table[t_128] + factor * row[t_121 + 7];
            t_129 = at + 8;
            table[t_129] = table[t_129] + factor * row[t_121 + 8];
          }
          T_7 = t_54 * t_120 - T_before_7;
          T_before_7 = t_120;
        }
        ahead = t_56;
        behind = t_55;
      }
    }
  }
  axis_stop = 2;
  for (int axis = 0; axis <= -1 + axis_stop; ++axis)
  {
    t_130 = ((0 < axis) ? 9 : t_19);
    t_131 = ((0 < axis) ? t_19 : 9);
    fixed_stop = nodes;
    for (int fixed = 0; fixed <= -1 + fixed_stop; ++fixed)
    {
      t_132 = fixed * t_131;
      part_stop = 9;
      for (int part = 0; part <= -1 + part_stop; ++part)
      {
        start = t_132 + part;
        k_8_stop = nodes;
        for (int k_8 = 0; k_8 <= -1 + k_8_stop; ++k_8)
          row[k_8] = table[start + k_8 * t_130];
        node_stop = nodes;
        for (int node = 0; node <= -1 + node_stop; ++node)
        {
          weight = 0.0;
          t_133 = node * nodes;
          k_9_stop = nodes;
          for (int k_9 = 0; k_9 <= -1 + k_9_stop; ++k_9)
            weight = weight + lagrange[t_133 + k_9] * row[k_9];
          table[start + node * t_130] = weight;
        }
      }
    }
  }
  line_2_stop = 3;
  for (int line_2 = 0; line_2 <= -1 + line_2_stop; ++line_2)
  {
    t_134 = line_2 * size;
    t_135 = 3 * line_2;
    node_2_stop = size;
    for (int node_2 = 0; node_2 <= -1 + node_2_stop; ++node_2)
    {
      t_136 = 3 * (t_134 + node_2);
      t_137 = 9 * node_2 + t_135;
      part_2_stop = 3;
      for (int part_2 = 0; part_2 <= -1 + part_2_stop; ++part_2)
      {
        t_138 = t_136 + part_2;
        entry = table[t_137 + part_2];
        branch = t_2 < tile_entry_2;
        if (branch)
          results[row_2 * t_20 + t_138] = entry;
      }
    }
  }
}
