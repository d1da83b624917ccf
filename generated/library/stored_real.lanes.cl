// A plain sum of stored `entries`, which take the place of its `targets` and `sources`
// K is real, 1 x 1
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
  int t;
  int t_2;
  int t_3;
  int t_4;
  int t_5;
  int t_6;
  double8 term;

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
  sum = 0.0;
  span_first = tiles[t + 2];
  span_stop = tiles[t + 3];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_5 = 3 * span;
    span_start = ranges[t_5];
    span_stop_2 = ranges[t_5 + 1];
    shift = ranges[t_5 + 2] - span_start;
    source_first = span_start;
    source_stop = span_stop_2;
    for (int source = source_first; source <= -1 + source_stop; ++source)
    {
      t_6 = source + shift;
      term = (double8)(entries[first_pair + t_6], entries[first_pair_2 + t_6], entries[first_pair_3 + t_6], entries[first_pair_4 + t_6], entries[first_pair_5 + t_6], entries[first_pair_6 + t_6], entries[first_pair_7 + t_6], entries[first_pair_8 + t_6]) * strengths[source];
      sum = sum + term;
    }
  }
  results[row + moved] = sum.s0;
  results[row_2 + moved] = sum.s1;
  results[row_3 + moved] = sum.s2;
  results[row_4 + moved] = sum.s3;
  results[row_5 + moved] = sum.s4;
  results[row_6 + moved] = sum.s5;
  results[row_7 + moved] = sum.s6;
  results[row_8 + moved] = sum.s7;
}
