// K = D[G] + c1 S[G]
// G = [[(d_0**2/r**2 + (4*nu - 3)*log(r))/(8*pi*mu*(1 - nu)), d_0*d_1/(8*pi*mu*(1 - nu)*r**2)],
//     [d_0*d_1/(8*pi*mu*(1 - nu)*r**2), (d_1**2/r**2 + (4*nu - 3)*log(r))/(8*pi*mu*(1 - nu))]]    (elasticity)
// K is real, 2 x 2
// Parameters: p0 = mu (positive), p1 = nu (positive), p2 = c1 (real)
// Launch: tile_count work-groups of 8; a tile has up to 8 targets
//
// tile_count   the number of work-groups
// first_tile   the row of `tiles` that work-group 0 takes
// order        the expansion order; ignored by a plain sum
// width        0 to sum; else each of a tile's `width` sources gets its own result
// parameters   the real and imaginary part of each parameter
// tiles        4 ints a tile: its targets [first, stop) and its rows of `ranges` [first, stop)
// ranges       2 ints a row: sources [first, stop)
// targets      a row each: position (high parts, low parts), the normal if K reads it,
//              then target - centre in an expanded sum
// sources      a row each: position (high parts, low parts), the normal if K reads it,
//              then reach^2: a plain sum skips pairs with r^2 <= reach^2
// strengths    a row of K's columns for each source; (re, im) pairs if K is complex
// results      a row of K's rows for each target, likewise
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "log_positive.x1.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(8, 1, 1))) plain_sum(int const tile_count, int const first_tile, int const order, int const width, __global double const *__restrict__ parameters, __global int const *__restrict__ tiles, __global int const *__restrict__ ranges, __global double const *__restrict__ targets, __global double const *__restrict__ sources, __global double const *__restrict__ strengths, __global double *__restrict__ results)
{
  int branch;
  int branch_2;
  int branch_3;
  int branch_4;
  double d;
  double d_2;
  double entry;
  double entry_2;
  double entry_3;
  double entry_4;
  double fine;
  double fine_2;
  int first_target;
  double gap;
  double gap_2;
  double logarithm;
  double p0;
  double p1;
  double p2;
  double r2;
  int row;
  int source_first;
  int source_stop;
  int span_first;
  int span_start;
  int span_stop;
  int span_stop_2;
  int stop_target;
  double sum;
  double sum_2;
  int t;
  int t_10;
  int t_11;
  int t_12;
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
  int t_25;
  double t_26;
  double t_27;
  int t_28;
  int t_29;
  int t_3;
  int t_30;
  double t_4;
  double t_5;
  double t_6;
  double t_7;
  double t_8;
  int t_9;
  double target;
  double target_2;
  double target_3;
  double target_4;

  t = 4 * (first_tile + gid(0));
  first_target = tiles[t];
  stop_target = tiles[1 + t];
  t_2 = first_target + lid(0);
  row = min(t_2, stop_target - 1);
  t_3 = 4 * row;
  target = targets[t_3];
  target_2 = targets[1 + t_3];
  target_3 = targets[2 + t_3];
  target_4 = targets[3 + t_3];
  p0 = parameters[0];
  p1 = parameters[2];
  p2 = parameters[4];
  t_4 = 1.0 / (-p1 + 1.0);
  t_5 = -2.0 * p1 + 1.0;
  t_6 = 0.07957747154594767 * t_4;
  t_7 = 4.0 * p1 - 3.0;
  t_8 = 0.039788735772973836 * t_4 * (1.0 / p0) * p2;
  sum = 0.0;
  sum_2 = 0.0;
  t_9 = 2 * width;
  t_10 = (t_2 < stop_target) & (0 < width);
  span_first = tiles[2 + t];
  span_stop = tiles[3 + t];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_11 = 2 * span;
    span_start = ranges[t_11];
    span_stop_2 = ranges[1 + t_11];
    source_first = span_start;
    source_stop = span_stop_2;
    for (int source = source_first; source <= -1 + source_stop; ++source)
    {
      t_12 = 7 * source;
      t_13 = sources[4 + t_12];
      t_14 = sources[5 + t_12];
      gap = target - sources[t_12];
      fine = target_3 - sources[2 + t_12];
      d = gap + fine;
      gap_2 = target_2 - sources[1 + t_12];
      fine_2 = target_4 - sources[3 + t_12];
      d_2 = gap_2 + fine_2;
      t_15 = d * d;
      t_16 = d_2 * d_2;
      r2 = t_15 + t_16;
      t_17 = 1.0 / r2;
      t_18 = d * t_13 + d_2 * t_14;
      t_19 = t_6 * t_17;
      t_20 = t_19 * t_18;
      log_positive(r2, &logarithm);
      t_21 = t_7 * 0.5 * logarithm;
      t_22 = d_2 * t_13;
      t_23 = d * t_14;
      t_24 = t_8 * d * d_2 * t_17;
      t_25 = 2 * source;
      t_26 = strengths[t_25];
      t_27 = strengths[1 + t_25];
      entry = ((sources[6 + t_12] < r2) ? (t_20 * (t_5 + 2.0 * t_15 * t_17) + t_8 * (t_15 * t_17 + t_21)) * t_26 + (-t_19 * (-t_5 * (t_22 - t_23) - 2.0 * d * d_2 * t_17 * t_18) + t_24) * t_27 : 0.0);
      sum = sum + entry;
      t_28 = 2 * (source - span_start);
      branch = t_10;
      if (branch)
        results[row * t_9 + t_28] = entry;
      entry_2 = ((sources[6 + t_12] < r2) ? (-t_19 * (-t_5 * (t_23 - t_22) - 2.0 * d * d_2 * t_17 * t_18) + t_24) * t_26 + (t_20 * (t_5 + 2.0 * t_16 * t_17) + t_8 * (t_16 * t_17 + t_21)) * t_27 : 0.0);
      sum_2 = sum_2 + entry_2;
      t_29 = t_28 + 1;
      branch_2 = t_10;
      if (branch_2)
        results[row * t_9 + t_29] = entry_2;
    }
  }
  t_30 = (t_2 < stop_target) & (width < 1);
  branch_3 = t_30;
  entry_3 = sum;
  if (branch_3)
    results[2 * row] = entry_3;
  branch_4 = t_30;
  entry_4 = sum_2;
  if (branch_4)
    results[1 + 2 * row] = entry_4;
}
