// K = D[G]
// G = [[(d_0**2/r**2 + (4*nu - 3)*log(r))/(8*pi*mu*(1 - nu)), d_0*d_1/(8*pi*mu*(1 - nu)*r**2)],
//     [d_0*d_1/(8*pi*mu*(1 - nu)*r**2), (d_1**2/r**2 + (4*nu - 3)*log(r))/(8*pi*mu*(1 - nu))]]    (elasticity)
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
// parameters   double[4]: p0 = mu (positive) (2), p1 = nu (positive) (2)
// tiles        int[tile_count][6]: the tile's targets [first, stop), its rows of `ranges` [first, stop),
//              the number of its first pair, and the number of its sources
// ranges       int[][3]: sources [first, stop), and how many of the tile's sources come before them
// targets      double[targets][4]: position (2), its rounding error, or zeros (2)
// sources      double[sources][7]: position (2), its rounding error, or zeros (2), unit normal (2), reach^2 (1)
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
  double p1;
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
  double t_13;
  double t_14;
  int t_15;
  int t_16;
  double t_17;
  double t_18;
  double t_19;
  int t_2;
  double t_20;
  double8 t_21;
  double8 t_22;
  double8 t_23;
  double8 t_24;
  double8 t_25;
  double8 t_26;
  double8 t_27;
  double8 t_28;
  int t_29;
  int t_3;
  double t_30;
  double t_31;
  int t_32;
  int t_33;
  int t_34;
  int t_35;
  int t_36;
  int t_37;
  int t_38;
  int t_39;
  int t_4;
  int t_40;
  int t_41;
  int t_5;
  int t_6;
  int t_7;
  int t_8;
  int t_9;
  double8 target;
  double8 target_2;
  double8 target_3;
  double8 target_4;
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
  t_5 = 4 * row;
  t_6 = 4 * row_2;
  t_7 = 4 * row_3;
  t_8 = 4 * row_4;
  t_9 = 4 * row_5;
  t_10 = 4 * row_6;
  t_11 = 4 * row_7;
  t_12 = 4 * row_8;
  target = (double8)(targets[t_5], targets[t_6], targets[t_7], targets[t_8], targets[t_9], targets[t_10], targets[t_11], targets[t_12]);
  target_2 = (double8)(targets[t_5 + 1], targets[t_6 + 1], targets[t_7 + 1], targets[t_8 + 1], targets[t_9 + 1], targets[t_10 + 1], targets[t_11 + 1], targets[t_12 + 1]);
  target_3 = (double8)(targets[t_5 + 2], targets[t_6 + 2], targets[t_7 + 2], targets[t_8 + 2], targets[t_9 + 2], targets[t_10 + 2], targets[t_11 + 2], targets[t_12 + 2]);
  target_4 = (double8)(targets[t_5 + 3], targets[t_6 + 3], targets[t_7 + 3], targets[t_8 + 3], targets[t_9 + 3], targets[t_10 + 3], targets[t_11 + 3], targets[t_12 + 3]);
  p1 = parameters[2];
  t_13 = -2.0 * p1 + 1.0;
  t_14 = 0.07957747154594767 * (1.0 / (-p1 + 1.0));
  sum = 0.0;
  sum_2 = 0.0;
  span_first = tiles[t + 2];
  span_stop = tiles[t + 3];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_15 = 3 * span;
    span_start = ranges[t_15];
    span_stop_2 = ranges[t_15 + 1];
    shift = ranges[t_15 + 2] - span_start;
    source_first = span_start;
    source_stop = span_stop_2;
    for (int source = source_first; source <= -1 + source_stop; ++source)
    {
      t_16 = 7 * source;
      t_17 = sources[t_16 + 2];
      t_18 = sources[t_16 + 3];
      t_19 = sources[t_16 + 4];
      t_20 = sources[t_16 + 5];
      gap = target - sources[t_16];
      gap_2 = target_2 - sources[t_16 + 1];
      apart = gap;
      apart_2 = gap_2;
      branch = rounded < 1;
      if (branch)
      {
        fine = target_3 - t_17;
        apart = apart + fine;
        fine_2 = target_4 - t_18;
        apart_2 = apart_2 + fine_2;
      }
      t_21 = apart * apart;
      t_22 = apart_2 * apart_2;
      r2 = t_21 + t_22;
      t_23 = 1.0 / r2;
      t_24 = apart * t_19 + apart_2 * t_20;
      t_25 = t_14 * t_23;
      t_26 = t_25 * t_24;
      t_27 = apart_2 * t_19;
      t_28 = apart * t_20;
      t_29 = 2 * source;
      t_30 = strengths[t_29];
      t_31 = strengths[t_29 + 1];
      term = select((double8)(0.0), t_26 * (t_13 + 2.0 * t_21 * t_23) * t_30 - t_25 * (-t_13 * (t_27 - t_28) - 2.0 * apart * apart_2 * t_23 * t_24) * t_31, sources[t_16 + 6] < r2);
      term_2 = select((double8)(0.0), -t_25 * (-t_13 * (t_28 - t_27) - 2.0 * apart * apart_2 * t_23 * t_24) * t_30 + t_26 * (t_13 + 2.0 * t_22 * t_23) * t_31, sources[t_16 + 6] < r2);
      sum = sum + term;
      sum_2 = sum_2 + term_2;
      t_32 = 2 * (source + shift);
      branch_2 = 0 < separate;
      if (branch_2)
      {
        results[2 * first_pair + t_32] = term.s0;
        results[2 * first_pair_2 + t_32] = term.s1;
        results[2 * first_pair_3 + t_32] = term.s2;
        results[2 * first_pair_4 + t_32] = term.s3;
        results[2 * first_pair_5 + t_32] = term.s4;
        results[2 * first_pair_6 + t_32] = term.s5;
        results[2 * first_pair_7 + t_32] = term.s6;
        results[2 * first_pair_8 + t_32] = term.s7;
      }
      t_33 = t_32 + 1;
      branch_3 = 0 < separate;
      if (branch_3)
      {
        results[2 * first_pair + t_33] = term_2.s0;
        results[2 * first_pair_2 + t_33] = term_2.s1;
        results[2 * first_pair_3 + t_33] = term_2.s2;
        results[2 * first_pair_4 + t_33] = term_2.s3;
        results[2 * first_pair_5 + t_33] = term_2.s4;
        results[2 * first_pair_6 + t_33] = term_2.s5;
        results[2 * first_pair_7 + t_33] = term_2.s6;
        results[2 * first_pair_8 + t_33] = term_2.s7;
      }
    }
  }
  t_34 = row + moved;
  t_35 = row_2 + moved;
  t_36 = row_3 + moved;
  t_37 = row_4 + moved;
  t_38 = row_5 + moved;
  t_39 = row_6 + moved;
  t_40 = row_7 + moved;
  t_41 = row_8 + moved;
  branch_4 = separate < 1;
  entry = sum;
  entry_2 = sum_2;
  if (branch_4)
  {
    results[2 * t_34] = entry.s0;
    results[2 * t_35] = entry.s1;
    results[2 * t_36] = entry.s2;
    results[2 * t_37] = entry.s3;
    results[2 * t_38] = entry.s4;
    results[2 * t_39] = entry.s5;
    results[2 * t_40] = entry.s6;
    results[2 * t_41] = entry.s7;
  }
  branch_5 = separate < 1;
  if (branch_5)
  {
    results[2 * t_34 + 1] = entry_2.s0;
    results[2 * t_35 + 1] = entry_2.s1;
    results[2 * t_36 + 1] = entry_2.s2;
    results[2 * t_37 + 1] = entry_2.s3;
    results[2 * t_38 + 1] = entry_2.s4;
    results[2 * t_39 + 1] = entry_2.s5;
    results[2 * t_40 + 1] = entry_2.s6;
    results[2 * t_41 + 1] = entry_2.s7;
  }
}
