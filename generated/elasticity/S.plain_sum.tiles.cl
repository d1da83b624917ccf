// K = S[G]
// G = [[(d_0**2/r**2 + (4*nu - 3)*log(r))/(8*pi*mu*(1 - nu)), d_0*d_1/(8*pi*mu*(1 - nu)*r**2)],
//     [d_0*d_1/(8*pi*mu*(1 - nu)*r**2), (d_1**2/r**2 + (4*nu - 3)*log(r))/(8*pi*mu*(1 - nu))]]    (elasticity)
// K is real, 2 x 2
// Launch: tile_count work-groups of 32; a tile has up to 32 targets
// Arrays are in C order, with no padding. A last axis of 2 holds a real and an imaginary part
//
// tile_count   the number of work-groups
// first_tile   the row of `tiles` that work-group 0 takes
// order        the expansion order; ignored by a plain sum
// mode         0 to sum. Add 1 to give each pair its own result; 2 to ignore the rounding errors of positions,
//              which is faster; 4 if each term may be off by 1e-8 of its size, which may be faster; and 8 to put
//              a tile's sums in the rows from its first pair's number on, so that tiles may share targets
// parameters   double[4]: p0 = mu (positive) (2), p1 = nu (positive) (2)
// tiles        int[tile_count][6]: the tile's targets [first, stop), its rows of `ranges` [first, stop),
//              the number of its first pair, and the number of its sources
// ranges       int[][3]: sources [first, stop), and how many of the tile's sources come before them
// targets      double[targets][4]: position (2), its rounding error, or zeros (2)
// sources      double[sources][5]: position (2), its rounding error, or zeros (2), reach^2 (1)
// strengths    double[sources][2][1]
// results      double[targets][2][1]: the sum over sources of strength times
//              K, except where r^2 <= reach^2.
//              In mode 1, a row for each pair: a tile's first pair, then target by target
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "log_positive.x1.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) plain_sum(int const tile_count, int const first_tile, int const order, int const mode, __global double const *__restrict__ parameters, __global int const *__restrict__ tiles, __global int const *__restrict__ ranges, __global double const *__restrict__ targets, __global double const *__restrict__ sources, __global double const *__restrict__ strengths, __global double *__restrict__ results)
{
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
  double logarithm;
  int moved;
  double p0;
  double p1;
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
  __local double staged_sources[160];
  __local double staged_strengths[64];
  int stop_target;
  double sum;
  double sum_2;
  int t;
  double t_10;
  int t_11;
  int t_12;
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
  double t_22;
  double t_23;
  double t_24;
  double t_25;
  double t_26;
  int t_27;
  double t_28;
  double t_29;
  int t_3;
  double t_30;
  int t_31;
  int t_32;
  int t_33;
  int t_34;
  int t_4;
  int t_5;
  int t_6;
  int t_7;
  int t_8;
  int t_9;
  double target;
  double target_2;
  double target_3;
  double target_4;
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
  t_4 = 4 * row;
  target = targets[t_4];
  target_2 = targets[t_4 + 1];
  target_3 = targets[t_4 + 2];
  target_4 = targets[t_4 + 3];
  p0 = parameters[0];
  p1 = parameters[2];
  t_5 = 5 * lid(0);
  t_6 = t_5 + 1;
  t_7 = t_5 + 2;
  t_8 = t_5 + 3;
  t_9 = t_5 + 4;
  t_10 = 0.039788735772973836 * (1.0 / (-p1 + 1.0)) * (1.0 / p0);
  t_11 = 2 * lid(0);
  t_12 = t_11 + 1;
  t_13 = t_10 * (4.0 * p1 - 3.0);
  sum = 0.0;
  sum_2 = 0.0;
  t_14 = (t_3 < stop_target) & (0 < separate);
  span_first = tiles[t + 2];
  span_stop = tiles[t + 3];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_15 = 3 * span;
    span_start = ranges[t_15];
    span_stop_2 = ranges[t_15 + 1];
    shift = ranges[t_15 + 2] - span_start;
    padded = span_stop_2 - span_start + 31;
    t_16 = span_stop_2 - 1;
    batch_stop = padded >> 5;
    for (int batch = 0; batch <= -1 + batch_stop; ++batch)
    {
      t_17 = span_start + 32 * batch;
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i40 */;
      t_18 = min(t_17 + lid(0), t_16);
      t_19 = 5 * t_18;
      staged_sources[t_5] = sources[t_19];
      staged_sources[t_6] = sources[t_19 + 1];
      staged_sources[t_7] = sources[t_19 + 2];
      staged_sources[t_8] = sources[t_19 + 3];
      staged_sources[t_9] = sources[t_19 + 4];
      t_20 = 2 * t_18;
      staged_strengths[t_11] = strengths[t_20];
      staged_strengths[t_12] = strengths[t_20 + 1];
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i51 */;
      slot_stop = min(span_stop_2 - t_17, 32);
      for (int slot = 0; slot <= -1 + slot_stop; ++slot)
      {
        t_21 = 5 * slot;
        t_22 = staged_sources[t_21 + 2];
        t_23 = staged_sources[t_21 + 3];
        gap = target - staged_sources[t_21];
        gap_2 = target_2 - staged_sources[t_21 + 1];
        apart = gap;
        apart_2 = gap_2;
        branch = rounded < 1;
        t_24 = staged_sources[t_21 + 4];
        if (branch)
        {
          fine = target_3 - t_22;
          apart = apart + fine;
          fine_2 = target_4 - t_23;
          apart_2 = apart_2 + fine_2;
        }
        r2 = apart * apart + apart_2 * apart_2;
        t_25 = 1.0 / r2;
        log_positive(r2, &logarithm);
        t_26 = 0.5 * logarithm;
        t_27 = 2 * slot;
        t_28 = staged_strengths[t_27];
        t_29 = staged_strengths[t_27 + 1];
        t_30 = apart * t_28 + apart_2 * t_29;
        term = ((t_24 < r2) ? t_10 * apart * t_25 * t_30 + t_13 * t_28 * t_26 : 0.0);
        term_2 = ((t_24 < r2) ? t_10 * apart_2 * t_25 * t_30 + t_13 * t_29 * t_26 : 0.0);
        sum = sum + term;
        sum_2 = sum_2 + term_2;
        t_31 = 2 * (t_17 + slot + shift);
        branch_2 = t_14;
        if (branch_2)
          results[2 * first_pair + t_31] = term;
        t_32 = t_31 + 1;
        branch_3 = t_14;
        if (branch_3)
          results[2 * first_pair + t_32] = term_2;
      }
    }
  }
  t_33 = row + moved;
  t_34 = (t_3 < stop_target) & (separate < 1);
  branch_4 = t_34;
  entry = sum;
  entry_2 = sum_2;
  if (branch_4)
    results[2 * t_33] = entry;
  branch_5 = t_34;
  if (branch_5)
    results[2 * t_33 + 1] = entry_2;
}
