// K = D_n[G]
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
// targets      double[targets][6]: position (2), its rounding error, or zeros (2), unit normal (2)
// sources      double[sources][7]: position (2), its rounding error, or zeros (2), unit normal (2), reach^2 (1)
// strengths    double[sources][1][2]
// results      double[targets][1][2]: the sum over sources of strength times
//              K, except where r^2 <= reach^2.
//              In mode 1, a row for each pair: a tile's first pair, then target by target
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "bessel_jy.x1.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) plain_sum(int const tile_count, int const first_tile, int const order, int const mode, __global double const *__restrict__ parameters, __global int const *__restrict__ tiles, __global int const *__restrict__ ranges, __global double const *__restrict__ targets, __global double const *__restrict__ sources, __global double const *__restrict__ strengths, __global double *__restrict__ results)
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
  double entry;
  double entry_2;
  double fine;
  double fine_2;
  int first_pair;
  int first_target;
  double gap;
  double gap_2;
  int moved;
  double p0;
  int padded;
  int partial;
  double r2;
  int rounded;
  int row;
  int separate;
  int shift;
  int slot_stop;
  int span_first;
  int span_start;
  int span_stop;
  int span_stop_2;
  __local double staged_sources[224];
  __local double staged_strengths[64];
  int stop_target;
  double sum;
  double sum_2;
  int t;
  int t_10;
  int t_11;
  double t_12;
  double t_13;
  double t_14;
  double t_15;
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
  double t_26;
  double t_27;
  double t_28;
  double t_29;
  int t_3;
  double t_30;
  double t_31;
  double t_32;
  double t_33;
  double t_34;
  double t_35;
  double t_36;
  double t_37;
  int t_38;
  double t_39;
  int t_4;
  double t_40;
  int t_41;
  int t_42;
  int t_43;
  int t_44;
  int t_5;
  int t_6;
  int t_7;
  int t_8;
  int t_9;
  double target;
  double target_2;
  double target_3;
  double target_4;
  double target_5;
  double target_6;
  double term;
  double term_2;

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
  t_5 = 7 * lid(0);
  t_6 = t_5 + 1;
  t_7 = t_5 + 2;
  t_8 = t_5 + 3;
  t_9 = t_5 + 4;
  t_10 = t_5 + 5;
  t_11 = t_5 + 6;
  t_12 = p0 * p0;
  t_13 = 0.25 * t_12 * t_12;
  t_14 = 0.25 * target_5 * t_12;
  t_15 = 0.25 * target_6 * t_12;
  t_16 = 2 * lid(0);
  t_17 = t_16 + 1;
  sum = 0.0;
  sum_2 = 0.0;
  t_18 = (t_3 < stop_target) & (0 < separate);
  span_first = tiles[t + 2];
  span_stop = tiles[t + 3];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_19 = 3 * span;
    span_start = ranges[t_19];
    span_stop_2 = ranges[t_19 + 1];
    shift = ranges[t_19 + 2] - span_start;
    padded = span_stop_2 - span_start + 31;
    t_20 = span_stop_2 - 1;
    batch_stop = padded >> 5;
    for (int batch = 0; batch <= -1 + batch_stop; ++batch)
    {
      t_21 = span_start + 32 * batch;
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i45 */;
      t_22 = min(t_21 + lid(0), t_20);
      t_23 = 7 * t_22;
      staged_sources[t_5] = sources[t_23];
      staged_sources[t_6] = sources[t_23 + 1];
      staged_sources[t_7] = sources[t_23 + 2];
      staged_sources[t_8] = sources[t_23 + 3];
      staged_sources[t_9] = sources[t_23 + 4];
      staged_sources[t_10] = sources[t_23 + 5];
      staged_sources[t_11] = sources[t_23 + 6];
      t_24 = 2 * t_22;
      staged_strengths[t_16] = strengths[t_24];
      staged_strengths[t_17] = strengths[t_24 + 1];
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i58 */;
      slot_stop = min(span_stop_2 - t_21, 32);
      for (int slot = 0; slot <= -1 + slot_stop; ++slot)
      {
        t_25 = 7 * slot;
        t_26 = staged_sources[t_25 + 2];
        t_27 = staged_sources[t_25 + 3];
        t_28 = staged_sources[t_25 + 4];
        t_29 = staged_sources[t_25 + 5];
        gap = target - staged_sources[t_25];
        gap_2 = target_2 - staged_sources[t_25 + 1];
        apart = gap;
        apart_2 = gap_2;
        branch = rounded < 1;
        t_30 = staged_sources[t_25 + 6];
        if (branch)
        {
          fine = target_3 - t_26;
          apart = apart + fine;
          fine_2 = target_4 - t_27;
          apart_2 = apart_2 + fine_2;
        }
        r2 = apart * apart + apart_2 * apart_2;
        t_31 = t_12 * r2;
        bessel_jy(t_31, &J0, &J1_x, &Y0, &Y1_x);
        t_32 = 1.0 / t_31;
        t_33 = t_13 * (target_5 * apart + target_6 * apart_2) * (apart * t_28 + apart_2 * t_29);
        t_34 = t_14 * t_28;
        t_35 = t_15 * t_29;
        t_36 = t_33 * (2.0 * Y1_x - Y0) * t_32 - t_34 * Y1_x - t_35 * Y1_x;
        t_37 = -t_33 * (2.0 * J1_x - J0) * t_32 + t_34 * J1_x + t_35 * J1_x;
        t_38 = 2 * slot;
        t_39 = staged_strengths[t_38];
        t_40 = staged_strengths[t_38 + 1];
        term = ((t_30 < r2) ? t_36 * t_39 - t_37 * t_40 : 0.0);
        term_2 = ((t_30 < r2) ? t_36 * t_40 + t_37 * t_39 : 0.0);
        sum = sum + term;
        sum_2 = sum_2 + term_2;
        t_41 = 2 * (t_21 + slot + shift);
        branch_2 = t_18;
        if (branch_2)
          results[2 * first_pair + t_41] = term;
        t_42 = t_41 + 1;
        branch_3 = t_18;
        if (branch_3)
          results[2 * first_pair + t_42] = term_2;
      }
    }
  }
  t_43 = row + moved;
  t_44 = (t_3 < stop_target) & (separate < 1);
  branch_4 = t_44;
  entry = sum;
  entry_2 = sum_2;
  if (branch_4)
    results[2 * t_43] = entry;
  branch_5 = t_44;
  if (branch_5)
    results[2 * t_43 + 1] = entry_2;
}
