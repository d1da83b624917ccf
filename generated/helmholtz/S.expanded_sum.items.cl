// K = S[G]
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

__kernel void __attribute__ ((reqd_work_group_size(8, 1, 1))) expanded_sum(int const tile_count, int const first_tile, int const order, int const width, __global double const *__restrict__ parameters, __global int const *__restrict__ tiles, __global int const *__restrict__ ranges, __global double const *__restrict__ targets, __global double const *__restrict__ sources, __global double const *__restrict__ strengths, __global double *__restrict__ results)
{
  double J0;
  double J1_x;
  double Y0;
  double Y1_x;
  int branch;
  int branch_2;
  int branch_3;
  int branch_4;
  double clenshaw;
  double clenshaw_2;
  double d;
  double d_2;
  int down_2_stop;
  int down_stop;
  double entry;
  double entry_2;
  double entry_3;
  double entry_4;
  double factors[65];
  double fine;
  double fine_2;
  int first_target;
  double gap;
  double gap_2;
  double inverse_factorial;
  int l_stop;
  double p0;
  double ratio_power;
  double ratio_power_2;
  double regular;
  double regular_above;
  double regular_table[69];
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
  int t_14;
  int t_15;
  int t_16;
  int t_17;
  double t_18;
  double t_19;
  int t_2;
  double t_20;
  double t_21;
  double t_22;
  double t_23;
  double t_24;
  double t_25;
  double t_26;
  double t_27;
  int t_28;
  double t_29;
  int t_3;
  double t_30;
  double t_31;
  double t_32;
  double t_33;
  int t_34;
  double t_35;
  double t_36;
  int t_37;
  int t_38;
  int t_39;
  double t_4;
  double t_5;
  double t_6;
  int t_7;
  double t_8;
  double t_9;
  double target;
  double target_2;
  double target_3;
  double target_4;
  double target_5;
  double target_6;
  int term_stop;
  int up_stop;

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
  t_4 = target_5 * target_5 + target_6 * target_6;
  t_5 = p0 * p0;
  t_6 = 0.25 * t_5 * t_4;
  t_7 = order + 25 + 1;
  t_8 = convert_double(t_7);
  regular = 1.0;
  regular_above = 1.0;
  term_stop = 18;
  for (int term = 0; term <= -1 + term_stop; ++term)
  {
    t_9 = -convert_double(term) + 18.0;
    t_10 = t_9 + t_8;
    regular = -t_6 * (1.0 / (t_9 * t_10)) * regular + 1.0;
    regular_above = -t_6 * (1.0 / (t_9 * (t_10 + 1.0))) * regular_above + 1.0;
  }
  down_stop = t_7;
  for (int down = 0; down <= -1 + down_stop; ++down)
  {
    t_11 = t_8 - convert_double(down);
    t_12 = regular - t_6 * (1.0 / (t_11 * (t_11 + 1.0))) * regular_above;
    regular_above = regular;
    regular = t_12;
    regular_table[min(t_7 - down - 1, order)] = t_12;
  }
  inverse_factorial = 1.0;
  t_13 = order + 1;
  up_stop = t_13;
  for (int up = 1; up <= -1 + up_stop; ++up)
  {
    inverse_factorial = inverse_factorial * (1.0 / convert_double(up));
    regular_table[up] = regular_table[up] * inverse_factorial;
  }
  sum_re = 0.0;
  sum_im = 0.0;
  t_14 = 2 * width;
  t_15 = (t_2 < stop_target) & (0 < width);
  span_first = tiles[2 + t];
  span_stop = tiles[3 + t];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_16 = 2 * span;
    span_start = ranges[t_16];
    span_stop_2 = ranges[1 + t_16];
    source_first = span_start;
    source_stop = span_stop_2;
    for (int source = source_first; source <= -1 + source_stop; ++source)
    {
      t_17 = 5 * source;
      gap = target - sources[t_17];
      fine = target_3 - sources[2 + t_17];
      d = gap + fine;
      gap_2 = target_2 - sources[1 + t_17];
      fine_2 = target_4 - sources[3 + t_17];
      d_2 = gap_2 + fine_2;
      t_18 = target_5 - d;
      t_19 = target_6 - d_2;
      t_20 = t_18 * t_18 + t_19 * t_19;
      t_21 = 1.0 / t_20;
      t_22 = (target_5 * t_18 + target_6 * t_19) * t_21;
      t_23 = t_4 * t_21;
      ratio_power = t_22;
      ratio_power_2 = 1.0;
      t_24 = t_22 + t_22;
      factors[0] = 0.5 * regular_table[0];
      l_stop = t_13;
      for (int l = 1; l <= -1 + l_stop; ++l)
      {
        t_25 = ratio_power;
        ratio_power = ratio_power * t_24 - ratio_power_2 * t_23;
        ratio_power_2 = t_25;
        factors[l] = regular_table[l] * t_25;
      }
      t_26 = t_5 * t_20;
      t_27 = 0.25 * t_26;
      clenshaw = 0.0;
      clenshaw_2 = 0.0;
      down_2_stop = order;
      for (int down_2 = 0; down_2 <= -1 + down_2_stop; ++down_2)
      {
        t_28 = order - down_2;
        t_29 = clenshaw;
        clenshaw = factors[t_28] - t_27 * clenshaw_2 + clenshaw * convert_double(t_28);
        clenshaw_2 = t_29;
      }
      bessel_jy(t_26, &J0, &J1_x, &Y0, &Y1_x);
      t_30 = factors[0] - t_27 * clenshaw_2;
      t_31 = clenshaw * 0.5 * t_26;
      t_32 = 0.5 * (Y0 * t_30 + Y1_x * t_31);
      t_33 = 0.5 * (J0 * t_30 + J1_x * t_31);
      t_34 = 2 * source;
      t_35 = strengths[t_34];
      t_36 = strengths[1 + t_34];
      entry = -t_32 * t_35 - t_33 * t_36;
      entry_2 = -t_32 * t_36 + t_33 * t_35;
      sum_re = sum_re + entry;
      sum_im = sum_im + entry_2;
      t_37 = 2 * (source - span_start);
      branch = t_15;
      if (branch)
        results[row * t_14 + t_37] = entry;
      t_38 = t_37 + 1;
      branch_2 = t_15;
      if (branch_2)
        results[row * t_14 + t_38] = entry_2;
    }
  }
  t_39 = (t_2 < stop_target) & (width < 1);
  branch_3 = t_39;
  entry_3 = sum_re;
  entry_4 = sum_im;
  if (branch_3)
    results[2 * row] = entry_3;
  branch_4 = t_39;
  if (branch_4)
    results[1 + 2 * row] = entry_4;
}
