// K = D[G] + c1 S[G]
// G = I*hankel1(0, k*r)/4    (helmholtz)
// K is complex, 1 x 1
// Parameters: p0 = k (complex), p1 = c1 (complex)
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
#include "bessel_k_complex.x1.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(8, 1, 1))) plain_sum(int const tile_count, int const first_tile, int const order, int const width, __global double const *__restrict__ parameters, __global int const *__restrict__ tiles, __global int const *__restrict__ ranges, __global double const *__restrict__ targets, __global double const *__restrict__ sources, __global double const *__restrict__ strengths, __global double *__restrict__ results)
{
  double K0_im;
  double K0_re;
  double K1_im;
  double K1_re;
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
  double p0_im;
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
  double t_15;
  double t_16;
  double t_17;
  double t_18;
  double t_19;
  int t_2;
  double t_20;
  double t_21;
  int t_22;
  double t_23;
  double t_24;
  int t_25;
  int t_26;
  int t_27;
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
  p0_im = parameters[1];
  p0 = parameters[0];
  p1_im = parameters[3];
  p1 = parameters[2];
  t_4 = 0.25 * p1_im;
  t_5 = 0.25 * p1;
  t_6 = 0.25 * (p0 * p0_im + p0_im * p0);
  t_7 = 0.25 * (p0 * p0 - p0_im * p0_im);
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
      t_12 = sqrt(r2);
      bessel_k_complex(p0_im * t_12, -p0 * t_12, -1.0, &K0_re, &K0_im, &K1_re, &K1_im);
      t_13 = 0.6366197723675814 * K0_im;
      t_14 = 0.6366197723675814 * K0_re;
      t_15 = 0.6366197723675814 * K1_im;
      t_16 = 0.6366197723675814 * K1_re;
      t_17 = d * sources[4 + t_11] + d_2 * sources[5 + t_11];
      t_18 = t_6 * t_17;
      t_19 = t_7 * t_17;
      t_20 = -t_4 * t_13 + t_5 * t_14 + t_18 * t_15 - t_19 * t_16;
      t_21 = t_4 * t_14 + t_5 * t_13 - t_18 * t_16 - t_19 * t_15;
      t_22 = 2 * source;
      t_23 = strengths[t_22];
      t_24 = strengths[1 + t_22];
      entry = ((sources[6 + t_11] < r2) ? t_20 * t_23 - t_21 * t_24 : 0.0);
      entry_2 = ((sources[6 + t_11] < r2) ? t_20 * t_24 + t_21 * t_23 : 0.0);
      sum_re = sum_re + entry;
      sum_im = sum_im + entry_2;
      t_25 = 2 * (source - span_start);
      branch = t_9;
      if (branch)
        results[row * t_8 + t_25] = entry;
      t_26 = t_25 + 1;
      branch_2 = t_9;
      if (branch_2)
        results[row * t_8 + t_26] = entry_2;
    }
  }
  t_27 = (t_2 < stop_target) & (width < 1);
  branch_3 = t_27;
  entry_3 = sum_re;
  entry_4 = sum_im;
  if (branch_3)
    results[2 * row] = entry_3;
  branch_4 = t_27;
  if (branch_4)
    results[1 + 2 * row] = entry_4;
}
