// K = D[G] + c1 S[G]
// G = I*hankel1(0, k*r)/4    (helmholtz)
// K is complex, 1 x 1
// Parameters: p0 = k (positive), p1 = c1 (complex)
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
  double p1;
  double p1_im;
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
  int t_10;
  int t_11;
  double t_12;
  double t_13;
  double t_14;
  int t_15;
  double t_16;
  double t_17;
  int t_18;
  int t_19;
  int t_2;
  int t_20;
  int t_3;
  double t_4;
  double t_5;
  double t_6;
  double t_7;
  int t_8;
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
  p1_im = parameters[3];
  p1 = parameters[2];
  t_4 = p0 * p0;
  t_5 = 0.25 * p1_im;
  t_6 = 0.25 * p1;
  t_7 = 0.25 * t_4;
  sum_re = 0.0;
  sum_im = 0.0;
  t_8 = 2 * width;
  t_9 = (t_2 < stop_target) & (0 < width);
  span_first = tiles[2 + t];
  span_stop = tiles[3 + t];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_10 = 2 * span;
    span_start = ranges[t_10];
    span_stop_2 = ranges[1 + t_10];
    source_first = span_start;
    source_stop = span_stop_2;
    for (int source = source_first; source <= -1 + source_stop; ++source)
    {
      t_11 = 7 * source;
      gap = target - sources[t_11];
      fine = target_3 - sources[2 + t_11];
      d = gap + fine;
      gap_2 = target_2 - sources[1 + t_11];
      fine_2 = target_4 - sources[3 + t_11];
      d_2 = gap_2 + fine_2;
      r2 = d * d + d_2 * d_2;
      bessel_jy(t_4 * r2, &J0, &J1_x, &Y0, &Y1_x);
      t_12 = t_7 * (d * sources[4 + t_11] + d_2 * sources[5 + t_11]);
      t_13 = -t_5 * J0 - t_6 * Y0 - t_12 * Y1_x;
      t_14 = -t_5 * Y0 + t_6 * J0 + t_12 * J1_x;
      t_15 = 2 * source;
      t_16 = strengths[t_15];
      t_17 = strengths[1 + t_15];
      entry = ((sources[6 + t_11] < r2) ? t_13 * t_16 - t_14 * t_17 : 0.0);
      entry_2 = ((sources[6 + t_11] < r2) ? t_13 * t_17 + t_14 * t_16 : 0.0);
      sum_re = sum_re + entry;
      sum_im = sum_im + entry_2;
      t_18 = 2 * (source - span_start);
      branch = t_9;
      if (branch)
        results[row * t_8 + t_18] = entry;
      t_19 = t_18 + 1;
      branch_2 = t_9;
      if (branch_2)
        results[row * t_8 + t_19] = entry_2;
    }
  }
  t_20 = (t_2 < stop_target) & (width < 1);
  branch_3 = t_20;
  entry_3 = sum_re;
  entry_4 = sum_im;
  if (branch_3)
    results[2 * row] = entry_3;
  branch_4 = t_20;
  if (branch_4)
    results[1 + 2 * row] = entry_4;
}
