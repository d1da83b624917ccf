// K = S[G]
// G = -log(r)/(2*pi)    (laplace)
// K is real, 1 x 1
// Parameters: none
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
  double d;
  double d_2;
  double entry;
  double entry_2;
  double fine;
  double fine_2;
  int first_target;
  double gap;
  double gap_2;
  double logarithm;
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
  int t;
  int t_2;
  int t_3;
  int t_4;
  int t_5;
  int t_6;
  int t_7;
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
  sum = 0.0;
  t_4 = (t_2 < stop_target) & (0 < width);
  span_first = tiles[2 + t];
  span_stop = tiles[3 + t];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_5 = 2 * span;
    span_start = ranges[t_5];
    span_stop_2 = ranges[1 + t_5];
    source_first = span_start;
    source_stop = span_stop_2;
    for (int source = source_first; source <= -1 + source_stop; ++source)
    {
      t_6 = 5 * source;
      gap = target - sources[t_6];
      fine = target_3 - sources[2 + t_6];
      d = gap + fine;
      gap_2 = target_2 - sources[1 + t_6];
      fine_2 = target_4 - sources[3 + t_6];
      d_2 = gap_2 + fine_2;
      r2 = d * d + d_2 * d_2;
      log_positive(r2, &logarithm);
      entry = ((sources[4 + t_6] < r2) ? -0.15915494309189535 * 0.5 * logarithm * strengths[source] : 0.0);
      sum = sum + entry;
      t_7 = source - span_start;
      branch = t_4;
      if (branch)
        results[row * width + t_7] = entry;
    }
  }
  branch_2 = (t_2 < stop_target) & (width < 1);
  entry_2 = sum;
  if (branch_2)
    results[row] = entry_2;
}
