// K = S_traction[G]
// G = [[(d_0**2/r**2 - log(r))/(4*pi*mu), d_0*d_1/(4*pi*mu*r**2)], [d_0*d_1/(4*pi*mu*r**2), (d_1**2/r**2 -
//     log(r))/(4*pi*mu)]]    (stokes)
// K is real, 2 x 2
// Launch: tile_count work-groups of 1; a tile has up to 8 targets
// Arrays are in C order, with no padding. A last axis of 2 holds a real and an imaginary part
//
// tile_count   the number of work-groups
// first_tile   the row of `tiles` that work-group 0 takes
// order        the expansion order; ignored by a plain sum
// mode         0 to sum. Add 1 to give each pair its own result; 2 to ignore the rounding errors of positions,
//              which is faster; 4 if each term may be off by 1e-8 of its size, which may be faster; and 8 to put
//              a tile's sums in the rows from its first pair's number on, so that tiles may share targets
// parameters   double[2]: p0 = mu (positive) (2)
// tiles        int[tile_count][6]: the tile's targets [first, stop), its rows of `ranges` [first, stop),
//              the number of its first pair, and the number of its sources
// ranges       int[][3]: sources [first, stop), and how many of the tile's sources come before them
// targets      double[targets][6]: position (2), its rounding error, or zeros (2), unit normal (2)
// sources      double[sources][5]: position (2), its rounding error, or zeros (2), reach^2 (1)
// strengths    double[sources][2][1]
// results      double[targets][2][1]: the sum over sources of strength times
//              K, except where r^2 <= reach^2.
//              In mode 1, a row for each pair: a tile's first pair, then target by target
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((vec_type_hint(double8))) __attribute__ ((reqd_work_group_size(1, 1, 1))) plain_sum(int const tile_count, int const first_tile, int const order, int const mode, __global double const *__restrict__ parameters, __global int const *__restrict__ tiles, __global int const *__restrict__ ranges, __global double const *__restrict__ targets, __global double const *__restrict__ sources, __global double const *__restrict__ strengths, __global double *__restrict__ results)
{
  double8 apart;
  double8 apart_2;
  int branch;
  int branch_2;
  int branch_3;
  int branch_4;
  int branch_5;
  double8 entry;
  double8 entry_2;
  double8 fine;
  double8 fine_2;
  int first_pair;
  int first_pair_2;
  int first_pair_3;
  int first_pair_4;
  int first_pair_5;
  int first_pair_6;
  int first_pair_7;
  int first_pair_8;
  int first_target;
  double8 gap;
  double8 gap_2;
  int moved;
  int partial;
  double8 r2;
  int rounded;
  int row;
  int row_2;
  int row_3;
  int row_4;
  int row_5;
  int row_6;
  int row_7;
  int row_8;
  int separate;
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
  double t_15;
  double t_16;
  double8 t_17;
  double8 t_18;
  double8 t_19;
  int t_2;
  int t_20;
  double8 t_21;
  int t_22;
  int t_23;
  int t_24;
  int t_25;
  int t_26;
  int t_27;
  int t_28;
  int t_29;
  int t_3;
  int t_30;
  int t_31;
  int t_4;
  int t_5;
  int t_6;
  int t_7;
  int t_8;
  int t_9;
  double8 target;
  double8 target_2;
  double8 target_3;
  double8 target_4;
  double8 target_5;
  double8 target_6;
  double8 term;
  double8 term_2;

  separate = mode & 1;
  rounded = mode & 2;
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
  t_5 = 6 * row;
  t_6 = 6 * row_2;
  t_7 = 6 * row_3;
  t_8 = 6 * row_4;
  t_9 = 6 * row_5;
  t_10 = 6 * row_6;
  t_11 = 6 * row_7;
  t_12 = 6 * row_8;
  target = (double8)(targets[t_5], targets[t_6], targets[t_7], targets[t_8], targets[t_9], targets[t_10], targets[t_11], targets[t_12]);
  target_2 = (double8)(targets[t_5 + 1], targets[t_6 + 1], targets[t_7 + 1], targets[t_8 + 1], targets[t_9 + 1], targets[t_10 + 1], targets[t_11 + 1], targets[t_12 + 1]);
  target_3 = (double8)(targets[t_5 + 2], targets[t_6 + 2], targets[t_7 + 2], targets[t_8 + 2], targets[t_9 + 2], targets[t_10 + 2], targets[t_11 + 2], targets[t_12 + 2]);
  target_4 = (double8)(targets[t_5 + 3], targets[t_6 + 3], targets[t_7 + 3], targets[t_8 + 3], targets[t_9 + 3], targets[t_10 + 3], targets[t_11 + 3], targets[t_12 + 3]);
  target_5 = (double8)(targets[t_5 + 4], targets[t_6 + 4], targets[t_7 + 4], targets[t_8 + 4], targets[t_9 + 4], targets[t_10 + 4], targets[t_11 + 4], targets[t_12 + 4]);
  target_6 = (double8)(targets[t_5 + 5], targets[t_6 + 5], targets[t_7 + 5], targets[t_8 + 5], targets[t_9 + 5], targets[t_10 + 5], targets[t_11 + 5], targets[t_12 + 5]);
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
      t_14 = 5 * source;
      t_15 = sources[t_14 + 2];
      t_16 = sources[t_14 + 3];
      gap = target - sources[t_14];
      gap_2 = target_2 - sources[t_14 + 1];
      apart = gap;
      apart_2 = gap_2;
      branch = rounded < 1;
      if (branch)
      {
        fine = target_3 - t_15;
        apart = apart + fine;
        fine_2 = target_4 - t_16;
        apart_2 = apart_2 + fine_2;
      }
      r2 = apart * apart + apart_2 * apart_2;
      t_17 = 1.0 / r2;
      t_18 = t_17 * t_17;
      t_19 = target_5 * apart + target_6 * apart_2;
      t_20 = 2 * source;
      t_21 = apart * strengths[t_20] + apart_2 * strengths[t_20 + 1];
      term = select((double8)(0.0), -0.3183098861837907 * apart * t_18 * t_19 * t_21, sources[t_14 + 4] < r2);
      term_2 = select((double8)(0.0), -0.3183098861837907 * apart_2 * t_18 * t_19 * t_21, sources[t_14 + 4] < r2);
      sum = sum + term;
      sum_2 = sum_2 + term_2;
      t_22 = 2 * (source + shift);
      branch_2 = 0 < separate;
      if (branch_2)
      {
        results[2 * first_pair + t_22] = term.s0;
        results[2 * first_pair_2 + t_22] = term.s1;
        results[2 * first_pair_3 + t_22] = term.s2;
        results[2 * first_pair_4 + t_22] = term.s3;
        results[2 * first_pair_5 + t_22] = term.s4;
        results[2 * first_pair_6 + t_22] = term.s5;
        results[2 * first_pair_7 + t_22] = term.s6;
        results[2 * first_pair_8 + t_22] = term.s7;
      }
      t_23 = t_22 + 1;
      branch_3 = 0 < separate;
      if (branch_3)
      {
        results[2 * first_pair + t_23] = term_2.s0;
        results[2 * first_pair_2 + t_23] = term_2.s1;
        results[2 * first_pair_3 + t_23] = term_2.s2;
        results[2 * first_pair_4 + t_23] = term_2.s3;
        results[2 * first_pair_5 + t_23] = term_2.s4;
        results[2 * first_pair_6 + t_23] = term_2.s5;
        results[2 * first_pair_7 + t_23] = term_2.s6;
        results[2 * first_pair_8 + t_23] = term_2.s7;
      }
    }
  }
  t_24 = row + moved;
  t_25 = row_2 + moved;
  t_26 = row_3 + moved;
  t_27 = row_4 + moved;
  t_28 = row_5 + moved;
  t_29 = row_6 + moved;
  t_30 = row_7 + moved;
  t_31 = row_8 + moved;
  branch_4 = separate < 1;
  entry = sum;
  entry_2 = sum_2;
  if (branch_4)
  {
    results[2 * t_24] = entry.s0;
    results[2 * t_25] = entry.s1;
    results[2 * t_26] = entry.s2;
    results[2 * t_27] = entry.s3;
    results[2 * t_28] = entry.s4;
    results[2 * t_29] = entry.s5;
    results[2 * t_30] = entry.s6;
    results[2 * t_31] = entry.s7;
  }
  branch_5 = separate < 1;
  if (branch_5)
  {
    results[2 * t_24 + 1] = entry_2.s0;
    results[2 * t_25 + 1] = entry_2.s1;
    results[2 * t_26 + 1] = entry_2.s2;
    results[2 * t_27 + 1] = entry_2.s3;
    results[2 * t_28 + 1] = entry_2.s4;
    results[2 * t_29 + 1] = entry_2.s5;
    results[2 * t_30 + 1] = entry_2.s6;
    results[2 * t_31 + 1] = entry_2.s7;
  }
}
