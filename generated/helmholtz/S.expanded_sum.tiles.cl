// K = S[G]
// G = I*hankel1(0, k*r)/4    (helmholtz)
// K is complex, 1 x 1
// Launch: tile_count work-groups of 32; a tile has up to 32 targets
// Arrays are in C order, with no padding. A last axis of 2 holds a real and an imaginary part
//
// tile_count   the number of work-groups
// first_tile   the row of `tiles` that work-group 0 takes
// order        the expansion order; ignored by a plain sum
// mode         0 to sum. Add 1 to give each pair its own result; 2 to ignore the rounding errors of positions,
//              which is faster; 4 if each term may be off by 1e-8 of its size, which may be faster; and 8 to put
//              a tile's sums in the rows from its first pair's number on, so that tiles may share targets
// parameters   double[2]: p0 = k (positive) (2)
// tiles        int[tile_count][6]: the tile's targets [first, stop), its rows of `ranges` [first, stop),
//              the number of its first pair, and the number of its sources
// ranges       int[][3]: sources [first, stop), and how many of the tile's sources come before them
// targets      double[targets][6]: position (2), its rounding error, or zeros (2), target - centre (2)
// sources      double[sources][5]: position (2), its rounding error, or zeros (2), reach^2 (1)
// strengths    double[sources][1][2]
// results      double[targets][1][2]: the sum over sources of strength times
//              the local expansion of K about the target's centre.
//              In mode 1, a row for each pair: a tile's first pair, then target by target
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "bessel_jy.x1.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) expanded_sum(int const tile_count, int const first_tile, int const order, int const mode, __global double const *__restrict__ parameters, __global int const *__restrict__ tiles, __global int const *__restrict__ ranges, __global double const *__restrict__ targets, __global double const *__restrict__ sources, __global double const *__restrict__ strengths, __global double *__restrict__ results)
{
  double J0;
  double J1_x;
  double Y0;
  double Y1_x;
  double apart;
  double apart_2;
  int batch_stop;
  int branch;
  int branch_2;
  int branch_3;
  int branch_4;
  int branch_5;
  double clenshaw;
  double clenshaw_2;
  int down_2_stop;
  int down_stop;
  double entry;
  double entry_2;
  double factors[65];
  double fine;
  double fine_2;
  int first_pair;
  int first_target;
  double gap;
  double gap_2;
  double inverse_factorial;
  int l_stop;
  int moved;
  double p0;
  int padded;
  int partial;
  double ratio_power;
  double ratio_power_2;
  double regular;
  double regular_above;
  double regular_table[69];
  int rounded;
  int row;
  int separate;
  int shift;
  int slot_stop;
  int span_first;
  int span_start;
  int span_stop;
  int span_stop_2;
  __local double staged_sources[160];
  __local double staged_strengths[64];
  int stop_target;
  double sum;
  double sum_2;
  int t;
  double t_10;
  double t_11;
  double t_12;
  double t_13;
  int t_14;
  int t_15;
  int t_16;
  int t_17;
  int t_18;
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
  int t_29;
  int t_3;
  double t_30;
  double t_31;
  double t_32;
  double t_33;
  double t_34;
  double t_35;
  double t_36;
  double t_37;
  double t_38;
  double t_39;
  int t_4;
  double t_40;
  double t_41;
  int t_42;
  double t_43;
  double t_44;
  double t_45;
  double t_46;
  double t_47;
  int t_48;
  double t_49;
  double t_5;
  double t_50;
  int t_51;
  int t_52;
  int t_53;
  int t_54;
  double t_6;
  double t_7;
  int t_8;
  double t_9;
  double target;
  double target_2;
  double target_3;
  double target_4;
  double target_5;
  double target_6;
  double term_2;
  double term_3;
  int term_stop;
  int up_stop;

  separate = mode & 1;
  rounded = mode & 2;
  t = 6 * (first_tile + gid(0));
  first_target = tiles[t];
  stop_target = tiles[t + 1];
  t_2 = tiles[t + 4];
  t_3 = first_target + lid(0);
  row = min(t_3, stop_target - 1);
  first_pair = t_2 + (row - first_target) * tiles[t + 5];
  partial = mode & 8;
  moved = ((0 < partial) ? t_2 - first_target : 0);
  t_4 = 6 * row;
  target = targets[t_4];
  target_2 = targets[t_4 + 1];
  target_3 = targets[t_4 + 2];
  target_4 = targets[t_4 + 3];
  target_5 = targets[t_4 + 4];
  target_6 = targets[t_4 + 5];
  p0 = parameters[0];
  t_5 = target_5 * target_5 + target_6 * target_6;
  t_6 = p0 * p0;
  t_7 = 0.25 * t_6 * t_5;
  t_8 = order + 25 + 1;
  t_9 = convert_double(t_8);
  regular = 1.0;
  regular_above = 1.0;
  term_stop = 18;
  for (int term = 0; term <= -1 + term_stop; ++term)
  {
    t_10 = -convert_double(term) + 18.0;
    t_11 = t_10 + t_9;
    regular = -t_7 * (1.0 / (t_10 * t_11)) * regular + 1.0;
    regular_above = -t_7 * (1.0 / (t_10 * (t_11 + 1.0))) * regular_above + 1.0;
  }
  down_stop = t_8;
  for (int down = 0; down <= -1 + down_stop; ++down)
  {
    t_12 = t_9 - convert_double(down);
    t_13 = regular - t_7 * (1.0 / (t_12 * (t_12 + 1.0))) * regular_above;
    regular_above = regular;
    regular = t_13;
    regular_table[min(t_8 - down - 1, order)] = t_13;
  }
  inverse_factorial = 1.0;
  t_14 = order + 1;
  up_stop = t_14;
  for (int up = 1; up <= -1 + up_stop; ++up)
  {
    inverse_factorial = inverse_factorial * (1.0 / convert_double(up));
    regular_table[up] = regular_table[up] * inverse_factorial;
  }
  t_15 = 5 * lid(0);
  t_16 = t_15 + 1;
  t_17 = t_15 + 2;
  t_18 = t_15 + 3;
  t_19 = t_15 + 4;
  t_20 = 2 * lid(0);
  t_21 = t_20 + 1;
  sum = 0.0;
  sum_2 = 0.0;
  t_22 = (t_3 < stop_target) & (0 < separate);
  span_first = tiles[t + 2];
  span_stop = tiles[t + 3];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_23 = 3 * span;
    span_start = ranges[t_23];
    span_stop_2 = ranges[t_23 + 1];
    shift = ranges[t_23 + 2] - span_start;
    padded = span_stop_2 - span_start + 31;
    t_24 = span_stop_2 - 1;
    batch_stop = padded >> 5;
    for (int batch = 0; batch <= -1 + batch_stop; ++batch)
    {
      t_25 = span_start + 32 * batch;
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i62 */;
      t_26 = min(t_25 + lid(0), t_24);
      t_27 = 5 * t_26;
      staged_sources[t_15] = sources[t_27];
      staged_sources[t_16] = sources[t_27 + 1];
      staged_sources[t_17] = sources[t_27 + 2];
      staged_sources[t_18] = sources[t_27 + 3];
      staged_sources[t_19] = sources[t_27 + 4];
      t_28 = 2 * t_26;
      staged_strengths[t_20] = strengths[t_28];
      staged_strengths[t_21] = strengths[t_28 + 1];
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i73 */;
      slot_stop = min(span_stop_2 - t_25, 32);
      for (int slot = 0; slot <= -1 + slot_stop; ++slot)
      {
        t_29 = 5 * slot;
        t_30 = staged_sources[t_29 + 2];
        t_31 = staged_sources[t_29 + 3];
        gap = target - staged_sources[t_29];
        gap_2 = target_2 - staged_sources[t_29 + 1];
        apart = gap;
        apart_2 = gap_2;
        branch = rounded < 1;
        if (branch)
        {
          fine = target_3 - t_30;
          apart = apart + fine;
          fine_2 = target_4 - t_31;
          apart_2 = apart_2 + fine_2;
        }
        t_32 = target_5 - apart;
        t_33 = target_6 - apart_2;
        t_34 = t_32 * t_32 + t_33 * t_33;
        t_35 = 1.0 / t_34;
        t_36 = (target_5 * t_32 + target_6 * t_33) * t_35;
        t_37 = t_5 * t_35;
        ratio_power = t_36;
        ratio_power_2 = 1.0;
        t_38 = t_36 + t_36;
        factors[0] = 0.5 * regular_table[0];
        l_stop = t_14;
        for (int l = 1; l <= -1 + l_stop; ++l)
        {
          t_39 = ratio_power;
          ratio_power = ratio_power * t_38 - ratio_power_2 * t_37;
          ratio_power_2 = t_39;
          factors[l] = regular_table[l] * t_39;
        }
        t_40 = t_6 * t_34;
        t_41 = 0.25 * t_40;
        clenshaw = 0.0;
        clenshaw_2 = 0.0;
        down_2_stop = order;
        for (int down_2 = 0; down_2 <= -1 + down_2_stop; ++down_2)
        {
          t_42 = order - down_2;
          t_43 = clenshaw;
          clenshaw = factors[t_42] - t_41 * clenshaw_2 + clenshaw * convert_double(t_42);
          clenshaw_2 = t_43;
        }
        bessel_jy(t_40, &J0, &J1_x, &Y0, &Y1_x);
        t_44 = factors[0] - t_41 * clenshaw_2;
        t_45 = clenshaw * 0.5 * t_40;
        t_46 = 0.5 * (Y0 * t_44 + Y1_x * t_45);
        t_47 = 0.5 * (J0 * t_44 + J1_x * t_45);
        t_48 = 2 * slot;
        t_49 = staged_strengths[t_48];
        t_50 = staged_strengths[t_48 + 1];
        term_2 = -t_46 * t_49 - t_47 * t_50;
        term_3 = -t_46 * t_50 + t_47 * t_49;
        sum = sum + term_2;
        sum_2 = sum_2 + term_3;
        t_51 = 2 * (t_25 + slot + shift);
        branch_2 = t_22;
        if (branch_2)
          results[2 * first_pair + t_51] = term_2;
        t_52 = t_51 + 1;
        branch_3 = t_22;
        if (branch_3)
          results[2 * first_pair + t_52] = term_3;
      }
    }
  }
  t_53 = row + moved;
  t_54 = (t_3 < stop_target) & (separate < 1);
  branch_4 = t_54;
  entry = sum;
  entry_2 = sum_2;
  if (branch_4)
    results[2 * t_53] = entry;
  branch_5 = t_54;
  if (branch_5)
    results[2 * t_53 + 1] = entry_2;
}
