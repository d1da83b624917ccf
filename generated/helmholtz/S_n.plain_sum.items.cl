// K = S_n[G]
// G = I*hankel1(0, k*r)/4    (helmholtz)
// K is complex, 1 x 1
// Parameters: p0 = k (positive)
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
#include "bessel_jy.x1.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(8, 1, 1))) plain_sum(int const tile_count, int const first_tile, int const order, int const width, __global double const *__restrict__ parameters, __global int const *__restrict__ tiles, __global int const *__restrict__ ranges, __global double const *__restrict__ targets, __global double const *__restrict__ sources, __global double const *__restrict__ strengths, __global double *__restrict__ results)
{
  double J0;
  double J1_x;
  double Y0;
  double Y1_x;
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
  double p0;
  double r2;
  int row;
  int source_first;
  int source_stop;
  int span_first;
  int span_start;
  int span_stop;
  int span_stop_2;
  int stop_target;
  double sum_im;
  double sum_re;
  int t;
  double t_10;
  double t_11;
  double t_12;
  int t_13;
  double t_14;
  double t_15;
  int t_16;
  int t_17;
  int t_18;
  int t_2;
  int t_3;
  double t_4;
  double t_5;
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

  t = 4 * (first_tile + gid(0));
  first_target = tiles[t];
  stop_target = tiles[1 + t];
  t_2 = first_target + lid(0);
  row = min(t_2, stop_target - 1);
  t_3 = 6 * row;
  target = targets[t_3];
  target_2 = targets[1 + t_3];
  target_3 = targets[2 + t_3];
  target_4 = targets[3 + t_3];
  target_5 = targets[4 + t_3];
  target_6 = targets[5 + t_3];
  p0 = parameters[0];
  t_4 = p0 * p0;
  t_5 = 0.25 * t_4;
  sum_re = 0.0;
  sum_im = 0.0;
  t_6 = 2 * width;
  t_7 = (t_2 < stop_target) & (0 < width);
  span_first = tiles[2 + t];
  span_stop = tiles[3 + t];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_8 = 2 * span;
    span_start = ranges[t_8];
    span_stop_2 = ranges[1 + t_8];
    source_first = span_start;
    source_stop = span_stop_2;
    for (int source = source_first; source <= -1 + source_stop; ++source)
    {
      t_9 = 5 * source;
      gap = target - sources[t_9];
      fine = target_3 - sources[2 + t_9];
      d = gap + fine;
      gap_2 = target_2 - sources[1 + t_9];
      fine_2 = target_4 - sources[3 + t_9];
      d_2 = gap_2 + fine_2;
      r2 = d * d + d_2 * d_2;
      bessel_jy(t_4 * r2, &J0, &J1_x, &Y0, &Y1_x);
      t_10 = t_5 * (target_5 * d + target_6 * d_2);
      t_11 = t_10 * Y1_x;
      t_12 = t_10 * J1_x;
      t_13 = 2 * source;
      t_14 = strengths[t_13];
      t_15 = strengths[1 + t_13];
      entry = ((sources[4 + t_9] < r2) ? t_11 * t_14 + t_12 * t_15 : 0.0);
      entry_2 = ((sources[4 + t_9] < r2) ? t_11 * t_15 - t_12 * t_14 : 0.0);
      sum_re = sum_re + entry;
      sum_im = sum_im + entry_2;
      t_16 = 2 * (source - span_start);
      branch = t_7;
      if (branch)
        results[row * t_6 + t_16] = entry;
      t_17 = t_16 + 1;
      branch_2 = t_7;
      if (branch_2)
        results[row * t_6 + t_17] = entry_2;
    }
  }
  t_18 = (t_2 < stop_target) & (width < 1);
  branch_3 = t_18;
  entry_3 = sum_re;
  entry_4 = sum_im;
  if (branch_3)
    results[2 * row] = entry_3;
  branch_4 = t_18;
  if (branch_4)
    results[1 + 2 * row] = entry_4;
}
