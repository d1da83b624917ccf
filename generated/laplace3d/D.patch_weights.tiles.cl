// K = D[G]
// G = 1/(4*pi*r)    (laplace3d)
// K is real, 1 x 1
// Launch: tile_count work-groups of 32; a tile has up to 32 targets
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
  int pair_2_stop;
  int pair_stop;
  int part_2_stop;
  double part_3;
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
  double row[12];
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
  int t_101;
  double t_102;
  int t_103;
  int t_104;
  int t_105;
  int t_106;
  int t_107;
  int t_108;
  int t_109;
  double t_11;
  int t_110;
  double t_12;
  double t_13;
  double t_14;
  double t_15;
  double t_16;
  int t_17;
  double t_18;
  double t_19;
  int t_2;
  int t_20;
  int t_21;
  double t_22;
  int t_23;
  double t_24;
  int t_25;
  int t_26;
  double t_27;
  int t_28;
  int t_29;
  int t_3;
  int t_30;
  double t_31;
  double t_32;
  double t_33;
  double t_34;
  double t_35;
  double t_36;
  double t_37;
  double t_38;
  double t_39;
  double t_4;
  double t_40;
  int t_41;
  double t_42;
  int t_43;
  double t_44;
  double t_45;
  double t_46;
  int t_47;
  int t_48;
  int t_49;
  int t_5;
  double t_50;
  double t_51;
  double t_52;
  double t_53;
  double t_54;
  int t_55;
  double t_56;
  double t_57;
  int t_58;
  double t_59;
  double t_6;
  double t_60;
  double t_61;
  int t_62;
  double t_63;
  double t_64;
  int t_65;
  int t_66;
  int t_67;
  int t_68;
  int t_69;
  double t_7;
  int t_70;
  double t_71;
  double t_72;
  double t_73;
  int t_74;
  double t_75;
  int t_76;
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
  int t_87;
  double t_88;
  double t_89;
  double t_9;
  double t_90;
  double t_91;
  double t_92;
  double t_93;
  int t_94;
  int t_95;
  int t_96;
  double t_97;
  double t_98;
  double t_99;
  double table[144];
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
  size = nodes * nodes;
  blank_2_stop = size;
  for (int blank_2 = 0; blank_2 <= -1 + blank_2_stop; ++blank_2)
    table[blank_2] = 0.0;
  piece_stop = pieces;
  for (int piece = 0; piece <= -1 + piece_stop; ++piece)
  {
    turned = piece >> 1;
    t_18 = convert_double(turned);
    t_19 = -t_18 + 1.0;
    base = task * t_19 + task_2 * t_18;
    base_2 = task_2 * t_19 + task * t_18;
    terms = ((0 < turned) ? tile_entry_5 : tile_entry_4);
    terms_2 = ((0 < turned) ? tile_entry_4 : tile_entry_5);
    t_20 = ((0 < turned) ? 3 : t_5);
    t_21 = ((0 < turned) ? t_5 : 3);
    t_22 = 2.0 * base;
    j_stop = terms_2;
    for (int j = 0; j <= -1 + j_stop; ++j)
    {
      term = 0.0;
      term_2 = 0.0;
      term_3 = 0.0;
      T = 1.0;
      T_before = base;
      t_23 = j * t_21;
      k_stop = terms;
      for (int k = 0; k <= -1 + k_stop; ++k)
      {
        term_4 = first_term + k * t_20 + t_23;
        term = term + shapes[term_4] * T;
        term_2 = term_2 + shapes[term_4 + 1] * T;
        term_3 = term_3 + shapes[term_4 + 2] * T;
        t_24 = T;
        T = t_22 * T - T_before;
        T_before = t_24;
      }
      t_25 = 3 * j;
      spine[t_25] = term;
      spine[t_25 + 1] = term_2;
      spine[t_25 + 2] = term_3;
    }
    clenshaw = 0.0;
    clenshaw_2 = 0.0;
    clenshaw_3 = 0.0;
    clenshaw_4 = 0.0;
    clenshaw_5 = 0.0;
    clenshaw_6 = 0.0;
    t_26 = terms_2 - 1;
    t_27 = 2.0 * base_2;
    down_stop = terms_2;
    for (int down = 0; down <= -1 + down_stop; ++down)
    {
      degree = t_26 - down;
      t_28 = 3 * degree;
      secant[t_28] = 2.0 * clenshaw;
      t_29 = t_28 + 1;
      secant[t_29] = 2.0 * clenshaw_2;
      t_30 = t_28 + 2;
      secant[t_30] = 2.0 * clenshaw_3;
      t_31 = clenshaw;
      clenshaw = spine[t_28] + t_27 * clenshaw - clenshaw_4;
      clenshaw_4 = t_31;
      t_32 = clenshaw_2;
      clenshaw_2 = spine[t_29] + t_27 * clenshaw_2 - clenshaw_5;
      clenshaw_5 = t_32;
      t_33 = clenshaw_3;
      clenshaw_3 = spine[t_30] + t_27 * clenshaw_3 - clenshaw_6;
      clenshaw_6 = t_33;
    }
    secant[0] = clenshaw_4;
    secant[1] = clenshaw_5;
    secant[2] = clenshaw_6;
    height = 2.0 * convert_double(piece & 1) - 1.0 - base_2;
    t_34 = task_7 * (t_6 + t_4 * fabs(height));
    t_35 = 1.0 / t_34;
    reach = (t_6 * (-base_2 - 1.0) + t_4 * fmin(height, 0.0) - task_6) * t_35;
    t_36 = fabs(reach);
    log_positive(t_36 + sqrt(t_36 * t_36 + 1.0), &logarithm);
    t_37 = copysign(logarithm, reach);
    reach_2 = (t_6 * (-base_2 + 1.0) + t_4 * fmax(height, 0.0) - task_6) * t_35;
    t_38 = fabs(reach_2);
    log_positive(t_38 + sqrt(t_38 * t_38 + 1.0), &logarithm_2);
    t_39 = copysign(logarithm_2, reach_2);
    extent = 0.5 * (t_39 - t_37);
    exp_real(0.5 * (t_39 + t_37), &exponential);
    t_40 = 0.5 * t_34;
    up = t_40 * exponential;
    down_3 = t_40 * (1.0 / exponential);
    t_41 = terms - 1;
    t_42 = 1.0 / (height + t_16);
    t_43 = tiles[t_17 + piece];
    t_44 = -base - 1.0;
    t_45 = -base + 1.0;
    twice_2 = t_43 * (t_43 - 1);
    rule_2 = twice_2 >> 1;
    t_46 = -2.0 * t_18 + 1.0;
    t_47 = ((0 < turned) ? 1 : nodes);
    t_48 = ((0 < turned) ? nodes : 1);
    pair_stop = tile_entry_6;
    for (int pair = 0; pair <= -1 + pair_stop; ++pair)
    {
      t_49 = 2 * (rule + pair);
      exp_real(extent * rules[t_49], &exponential_2);
      ahead = exponential_2;
      behind = 1.0 / exponential_2;
      gauss = extent * rules[t_49 + 1];
      mirror_stop = 2;
      for (int mirror = 0; mirror <= -1 + mirror_stop; ++mirror)
      {
        t_50 = up * ahead;
        t_51 = down_3 * behind;
        run = t_50 - t_51;
        node_3 = task_6 + run;
        dx = gauss * (t_50 + t_51);
        w = base_2 + node_3;
        dT = 0.0;
        dT_before = 1.0;
        T_2 = 1.0;
        T_before_2 = w;
        t_52 = 2.0 * w;
        k_2_stop = terms_2;
        t_53 = ahead;
        t_54 = behind;
        for (int k_2 = 0; k_2 <= -1 + k_2_stop; ++k_2)
        {
          t_55 = 2 * k_2;
          basis[t_55] = T_2;
          basis[t_55 + 1] = dT;
          t_56 = dT;
          dT = t_52 * dT + 2.0 * T_2 - dT_before;
          dT_before = t_56;
          t_57 = T_2;
          T_2 = t_52 * T_2 - T_before_2;
          T_before_2 = t_57;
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
          t_58 = first_term + i * t_20;
          j_2_stop = terms_2;
          for (int j_2 = 0; j_2 <= -1 + j_2_stop; ++j_2)
          {
            term_5 = t_58 + j_2 * t_21;
            t_59 = shapes[term_5];
            t_60 = shapes[term_5 + 1];
            t_61 = shapes[term_5 + 2];
            t_62 = 2 * j_2;
            t_63 = basis[t_62];
            along = along + t_59 * t_63;
            along_2 = along_2 + t_60 * t_63;
            along_3 = along_3 + t_61 * t_63;
            t_64 = basis[t_62 + 1];
            across = across + t_59 * t_64;
            across_2 = across_2 + t_60 * t_64;
            across_3 = across_3 + t_61 * t_64;
          }
          t_65 = 3 * i;
          line[t_65] = along;
          t_66 = t_65 + 1;
          line[t_66] = along_2;
          t_67 = t_65 + 2;
          line[t_67] = along_3;
          slope[t_65] = across;
          slope[t_66] = across_2;
          slope[t_67] = across_3;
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
          degree_2 = t_41 - down_2;
          t_68 = 3 * degree_2;
          secant_2[t_68] = 2.0 * clenshaw_7;
          t_69 = t_68 + 1;
          secant_2[t_69] = 2.0 * clenshaw_8;
          t_70 = t_68 + 2;
          secant_2[t_70] = 2.0 * clenshaw_9;
          t_71 = clenshaw_7;
          clenshaw_7 = line[t_68] + t_22 * clenshaw_7 - clenshaw_10;
          clenshaw_10 = t_71;
          t_72 = clenshaw_8;
          clenshaw_8 = line[t_69] + t_22 * clenshaw_8 - clenshaw_11;
          clenshaw_11 = t_72;
          t_73 = clenshaw_9;
          clenshaw_9 = line[t_70] + t_22 * clenshaw_9 - clenshaw_12;
          clenshaw_12 = t_73;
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
          t_74 = 3 * k_3;
          rise = rise + secant[t_74] * T_3;
          rise_2 = rise_2 + secant[t_74 + 1] * T_3;
          rise_3 = rise_3 + secant[t_74 + 2] * T_3;
          t_75 = T_3;
          T_3 = t_52 * T_3 - T_before_3;
          T_before_3 = t_75;
        }
        T_4 = 1.0;
        T_before_4 = base;
        k_4_stop = terms;
        for (int k_4 = 0; k_4 <= -1 + k_4_stop; ++k_4)
        {
          t_76 = 3 * k_4;
          tangent = tangent + secant_2[t_76] * T_4;
          tangent_2 = tangent_2 + secant_2[t_76 + 1] * T_4;
          tangent_3 = tangent_3 + secant_2[t_76 + 2] * T_4;
          t_77 = T_4;
          T_4 = t_22 * T_4 - T_before_4;
          T_before_4 = t_77;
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
        t_78 = clamp(foot, -8.0, 8.0);
        t_79 = fmin(sqrt((rest * rest + rest_2 * rest_2 + rest_3 * rest_3) * inverse + 0.01 * foot * foot), 8.0);
        t_80 = t_6 + t_4 * node_3 * t_42;
        t_81 = 1.0 / t_79;
        reach_3 = (t_80 * t_44 - t_78) * t_81;
        t_82 = fabs(reach_3);
        log_positive(t_82 + sqrt(t_82 * t_82 + 1.0), &logarithm_3);
        t_83 = copysign(logarithm_3, reach_3);
        reach_4 = (t_80 * t_45 - t_78) * t_81;
        t_84 = fabs(reach_4);
        log_positive(t_84 + sqrt(t_84 * t_84 + 1.0), &logarithm_4);
        t_85 = copysign(logarithm_4, reach_4);
        extent_2 = 0.5 * (t_85 - t_83);
        exp_real(0.5 * (t_85 + t_83), &exponential_3);
        t_86 = 0.5 * t_79;
        up_2 = t_86 * exponential_3;
        down_4 = t_86 * (1.0 / exponential_3);
        blank_stop = nodes;
        for (int blank = 0; blank <= -1 + blank_stop; ++blank)
          row[blank] = 0.0;
        pair_2_stop = t_43;
        for (int pair_2 = 0; pair_2 <= -1 + pair_2_stop; ++pair_2)
        {
          t_87 = 2 * (rule_2 + pair_2);
          exp_real(extent_2 * rules[t_87], &exponential_4);
          ahead_2 = exponential_4;
          behind_2 = 1.0 / exponential_4;
          gauss_2 = extent_2 * rules[t_87 + 1];
          mirror_2_stop = 2;
          for (int mirror_2 = 0; mirror_2 <= -1 + mirror_2_stop; ++mirror_2)
          {
            t_88 = up_2 * ahead_2;
            t_89 = down_4 * behind_2;
            run_2 = t_88 - t_89;
            node_4 = t_78 + run_2;
            dx_2 = gauss_2 * (t_88 + t_89);
            t_90 = base + node_4;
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
            T_before_5 = t_90;
            t_91 = 2.0 * t_90;
            k_5_stop = terms;
            t_92 = ahead_2;
            t_93 = behind_2;
            for (int k_5 = 0; k_5 <= -1 + k_5_stop; ++k_5)
            {
              t_94 = 3 * k_5;
              t_95 = t_94 + 1;
              t_96 = t_94 + 2;
              chord = chord + secant_2[t_94] * T_5;
              chord_2 = chord_2 + secant_2[t_95] * T_5;
              chord_3 = chord_3 + secant_2[t_96] * T_5;
              d_t = d_t + line[t_94] * dT_2;
              d_t_2 = d_t_2 + line[t_95] * dT_2;
              d_t_3 = d_t_3 + line[t_96] * dT_2;
              d_w = d_w + slope[t_94] * T_5;
              d_w_2 = d_w_2 + slope[t_95] * T_5;
              d_w_3 = d_w_3 + slope[t_96] * T_5;
              t_97 = dT_2;
              dT_2 = t_91 * dT_2 + 2.0 * T_5 - dT_before_2;
              dT_before_2 = t_97;
              t_98 = T_5;
              T_5 = t_91 * T_5 - T_before_5;
              T_before_5 = t_98;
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
            t_99 = refined * t_46;
            r2 = d * d + d_2 * d_2 + d_3 * d_3;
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
            weight_2 = dx_2 * square * refined;
            part_3 = 0.07957747154594767 * refined_2 * refined_2 * refined_2 * (d * area * t_99 + d_2 * area_2 * t_99 + d_3 * area_3 * t_99) * weight_2;
            T_6 = 1.0;
            T_before_6 = t_90;
            k_6_stop = nodes;
            for (int k_6 = 0; k_6 <= -1 + k_6_stop; ++k_6)
            {
              row[k_6] = row[k_6] + T_6 * part_3;
              t_100 = T_6;
              T_6 = t_91 * T_6 - T_before_6;
              T_before_6 = t_100;
            }
            ahead_2 = t_93;
            behind_2 = t_92;
          }
        }
        T_7 = 1.0;
        T_before_7 = w;
        k_7_stop = nodes;
        for (int k_7 = 0; k_7 <= -1 + k_7_stop; ++k_7)
        {
          factor = T_7 * dx;
          t_101 = k_7 * t_48;
          i_2_stop = nodes;
          t_102 = T_7;
          for (int i_2 = 0; i_2 <= -1 + i_2_stop; ++i_2)
          {
            at = i_2 * t_47 + t_101;
            table[at] = table[at] + factor * row[i_2];
          }
          T_7 = t_52 * t_102 - T_before_7;
          T_before_7 = t_102;
        }
        ahead = t_54;
        behind = t_53;
      }
    }
  }
  axis_stop = 2;
  for (int axis = 0; axis <= -1 + axis_stop; ++axis)
  {
    t_103 = ((0 < axis) ? 1 : nodes);
    t_104 = ((0 < axis) ? nodes : 1);
    fixed_stop = nodes;
    for (int fixed = 0; fixed <= -1 + fixed_stop; ++fixed)
    {
      t_105 = fixed * t_104;
      part_stop = 1;
      for (int part = 0; part <= -1 + part_stop; ++part)
      {
        start = t_105 + part;
        k_8_stop = nodes;
        for (int k_8 = 0; k_8 <= -1 + k_8_stop; ++k_8)
          row[k_8] = table[start + k_8 * t_103];
        node_stop = nodes;
        for (int node = 0; node <= -1 + node_stop; ++node)
        {
          weight = 0.0;
          t_106 = node * nodes;
          k_9_stop = nodes;
          for (int k_9 = 0; k_9 <= -1 + k_9_stop; ++k_9)
            weight = weight + lagrange[t_106 + k_9] * row[k_9];
          table[start + node * t_103] = weight;
        }
      }
    }
  }
  line_2_stop = 1;
  for (int line_2 = 0; line_2 <= -1 + line_2_stop; ++line_2)
  {
    t_107 = line_2 * size;
    node_2_stop = size;
    for (int node_2 = 0; node_2 <= -1 + node_2_stop; ++node_2)
    {
      t_108 = t_107 + node_2;
      t_109 = node_2 + line_2;
      part_2_stop = 1;
      for (int part_2 = 0; part_2 <= -1 + part_2_stop; ++part_2)
      {
        t_110 = t_108 + part_2;
        entry = table[t_109 + part_2];
        branch = t_2 < tile_entry_2;
        if (branch)
          results[row_2 * size + t_110] = entry;
      }
    }
  }
}
