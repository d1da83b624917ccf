// A plain sum of stored `entries`, which take the place of its `targets` and `sources`
// K is complex, 1 x 1
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((vec_type_hint(double8))) __attribute__ ((reqd_work_group_size(1, 1, 1))) stored_sum(int const tile_count, int const first_tile, int const order, int const mode, __global double const *__restrict__ parameters, __global int const *__restrict__ tiles, __global int const *__restrict__ ranges, __global double const *__restrict__ entries, __global double const *__restrict__ strengths, __global double *__restrict__ results)
{
  int first_pair;
  int first_pair_2;
  int first_pair_3;
  int first_pair_4;
  int first_pair_5;
  int first_pair_6;
  int first_pair_7;
  int first_pair_8;
  int first_target;
  int moved;
  int partial;
  int row;
  int row_2;
  int row_3;
  int row_4;
  int row_5;
  int row_6;
  int row_7;
  int row_8;
  int shift;
  int source_first;
  int source_stop;
  int span_first;
  int span_start;
  int span_stop;
  int span_stop_2;
  int stop_target;
  double8 sum;
  double8 sum_2;
  int t;
  int t_10;
  int t_11;
  int t_12;
  int t_13;
  int t_14;
  double8 t_15;
  int t_16;
  double8 t_17;
  int t_18;
  double t_19;
  int t_2;
  double t_20;
  int t_21;
  int t_22;
  int t_23;
  int t_24;
  int t_25;
  int t_26;
  int t_27;
  int t_28;
  int t_3;
  int t_4;
  int t_5;
  int t_6;
  int t_7;
  int t_8;
  int t_9;
  double8 term;
  double8 term_2;

  t = 6 * (first_tile + gid(0));
  first_target = tiles[t];
  stop_target = tiles[t + 1];
  t_2 = tiles[t + 4];
  t_3 = tiles[t + 5];
  t_4 = stop_target - 1;
  row = min(first_target, t_4);
  row_2 = min(first_target + 1, t_4);
  row_3 = min(first_target + 2, t_4);
  row_4 = min(first_target + 3, t_4);
  row_5 = min(first_target + 4, t_4);
  row_6 = min(first_target + 5, t_4);
  row_7 = min(first_target + 6, t_4);
  row_8 = min(first_target + 7, t_4);
  first_pair = t_2 + (row - first_target) * t_3;
  first_pair_2 = t_2 + (row_2 - first_target) * t_3;
  first_pair_3 = t_2 + (row_3 - first_target) * t_3;
  first_pair_4 = t_2 + (row_4 - first_target) * t_3;
  first_pair_5 = t_2 + (row_5 - first_target) * t_3;
  first_pair_6 = t_2 + (row_6 - first_target) * t_3;
  first_pair_7 = t_2 + (row_7 - first_target) * t_3;
  first_pair_8 = t_2 + (row_8 - first_target) * t_3;
  partial = mode & 8;
  moved = ((0 < partial) ? t_2 - first_target : 0);
  t_5 = 2 * first_pair;
  t_6 = 2 * first_pair_2;
  t_7 = 2 * first_pair_3;
  t_8 = 2 * first_pair_4;
  t_9 = 2 * first_pair_5;
  t_10 = 2 * first_pair_6;
  t_11 = 2 * first_pair_7;
  t_12 = 2 * first_pair_8;
  sum = 0.0;
  sum_2 = 0.0;
  span_first = tiles[t + 2];
  span_stop = tiles[t + 3];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_13 = 3 * span;
    span_start = ranges[t_13];
    span_stop_2 = ranges[t_13 + 1];
    shift = ranges[t_13 + 2] - span_start;
    source_first = span_start;
    source_stop = span_stop_2;
    for (int source = source_first; source <= -1 + source_stop; ++source)
    {
      t_14 = 2 * (source + shift);
      t_15 = (double8)(entries[t_5 + t_14], entries[t_6 + t_14], entries[t_7 + t_14], entries[t_8 + t_14], entries[t_9 + t_14], entries[t_10 + t_14], entries[t_11 + t_14], entries[t_12 + t_14]);
      t_16 = t_14 + 1;
      t_17 = (double8)(entries[t_5 + t_16], entries[t_6 + t_16], entries[t_7 + t_16], entries[t_8 + t_16], entries[t_9 + t_16], entries[t_10 + t_16], entries[t_11 + t_16], entries[t_12 + t_16]);
      t_18 = 2 * source;
      t_19 = strengths[t_18];
      t_20 = strengths[t_18 + 1];
      term = t_15 * t_19 - t_17 * t_20;
      term_2 = t_15 * t_20 + t_17 * t_19;
      sum = sum + term;
      sum_2 = sum_2 + term_2;
    }
  }
  t_21 = 2 * (row + moved);
  results[t_21] = sum.s0;
  t_22 = 2 * (row_2 + moved);
  results[t_22] = sum.s1;
  t_23 = 2 * (row_3 + moved);
  results[t_23] = sum.s2;
  t_24 = 2 * (row_4 + moved);
  results[t_24] = sum.s3;
  t_25 = 2 * (row_5 + moved);
  results[t_25] = sum.s4;
  t_26 = 2 * (row_6 + moved);
  results[t_26] = sum.s5;
  t_27 = 2 * (row_7 + moved);
  results[t_27] = sum.s6;
  t_28 = 2 * (row_8 + moved);
  results[t_28] = sum.s7;
  results[t_21 + 1] = sum_2.s0;
  results[t_22 + 1] = sum_2.s1;
  results[t_23 + 1] = sum_2.s2;
  results[t_24 + 1] = sum_2.s3;
  results[t_25 + 1] = sum_2.s4;
  results[t_26 + 1] = sum_2.s5;
  results[t_27 + 1] = sum_2.s6;
  results[t_28 + 1] = sum_2.s7;
}
