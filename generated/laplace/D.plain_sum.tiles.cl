// K = D[G]
// G = -log(r)/(2*pi)    (laplace)
// K is real, 1 x 1
// Launch: tile_count work-groups of 32; a tile has up to 32 targets
// Arrays are in C order, with no padding. A last axis of 2 holds a real and an imaginary part
//
// tile_count   the number of work-groups
// first_tile   the row of `tiles` that work-group 0 takes
// order        the expansion order; ignored by a plain sum
// mode         0 to sum. Add 1 to give each pair its own result; 2 to ignore the rounding errors of positions,
//              which is faster; 4 if each term may be off by 1e-8 of its size, which may be faster; and 8 to put
//              a tile's sums in the rows from its first pair's number on, so that tiles may share targets
// parameters   double[1]: unused
// tiles        int[tile_count][6]: the tile's targets [first, stop), its rows of `ranges` [first, stop),
//              the number of its first pair, and the number of its sources
// ranges       int[][3]: sources [first, stop), and how many of the tile's sources come before them
// targets      double[targets][4]: position (2), its rounding error, or zeros (2)
// sources      double[sources][7]: position (2), its rounding error, or zeros (2), unit normal (2), reach^2 (1)
// strengths    double[sources][1][1]
// results      double[targets][1][1]: the sum over sources of strength times
//              K, except where r^2 <= reach^2.
//              In mode 1, a row for each pair: a tile's first pair, then target by target
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) plain_sum(int const tile_count, int const first_tile, int const order, int const mode, __global double const *__restrict__ parameters, __global int const *__restrict__ tiles, __global int const *__restrict__ ranges, __global double const *__restrict__ targets, __global double const *__restrict__ sources, __global double const *__restrict__ strengths, __global double *__restrict__ results)
{
  double apart;
  double apart_2;
  int batch_stop;
  int branch;
  int branch_2;
  int branch_3;
  double entry;
  double fine;
  double fine_2;
  int first_pair;
  int first_target;
  double gap;
  double gap_2;
  int moved;
  int padded;
  int partial;
  double r2;
  int rounded;
  int row;
  int separate;
  int shift;
  int slot_stop;
  int span_first;
  int span_start;
  int span_stop;
  int span_stop_2;
  __local double staged_sources[224];
  __local double staged_strengths[32];
  int stop_target;
  double sum;
  int t;
  int t_10;
  int t_11;
  int t_12;
  int t_13;
  int t_14;
  int t_15;
  int t_16;
  int t_17;
  int t_18;
  int t_19;
  int t_2;
  double t_20;
  double t_21;
  double t_22;
  double t_23;
  double t_24;
  int t_25;
  int t_3;
  int t_4;
  int t_5;
  int t_6;
  int t_7;
  int t_8;
  int t_9;
  double target;
  double target_2;
  double target_3;
  double target_4;
  double term;

  separate = mode & 1;
  rounded = mode & 2;
  t = 6 * (first_tile + gid(0));
  first_target = tiles[t];
  stop_target = tiles[t + 1];
  t_2 = tiles[t + 4];
  t_3 = first_target + lid(0);
  row = min(t_3, stop_target - 1);
  first_pair = t_2 + (row - first_target) * tiles[t + 5];
  partial = mode & 8;
  moved = ((0 < partial) ? t_2 - first_target : 0);
  t_4 = 4 * row;
  target = targets[t_4];
  target_2 = targets[t_4 + 1];
  target_3 = targets[t_4 + 2];
  target_4 = targets[t_4 + 3];
  t_5 = 7 * lid(0);
  t_6 = t_5 + 1;
  t_7 = t_5 + 2;
  t_8 = t_5 + 3;
  t_9 = t_5 + 4;
  t_10 = t_5 + 5;
  t_11 = t_5 + 6;
  sum = 0.0;
  t_12 = (t_3 < stop_target) & (0 < separate);
  span_first = tiles[t + 2];
  span_stop = tiles[t + 3];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_13 = 3 * span;
    span_start = ranges[t_13];
    span_stop_2 = ranges[t_13 + 1];
    shift = ranges[t_13 + 2] - span_start;
    padded = span_stop_2 - span_start + 31;
    t_14 = span_stop_2 - 1;
    batch_stop = padded >> 5;
    for (int batch = 0; batch <= -1 + batch_stop; ++batch)
    {
      t_15 = span_start + 32 * batch;
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i35 */;
      t_16 = min(t_15 + lid(0), t_14);
      t_17 = 7 * t_16;
      staged_sources[t_5] = sources[t_17];
      staged_sources[t_6] = sources[t_17 + 1];
      staged_sources[t_7] = sources[t_17 + 2];
      staged_sources[t_8] = sources[t_17 + 3];
      staged_sources[t_9] = sources[t_17 + 4];
      staged_sources[t_10] = sources[t_17 + 5];
      staged_sources[t_11] = sources[t_17 + 6];
      staged_strengths[lid(0)] = strengths[t_16];
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i46 */;
      slot_stop = min(span_stop_2 - t_15, 32);
      for (int slot = 0; slot <= -1 + slot_stop; ++slot)
      {
        t_18 = t_15 + slot + shift;
        t_19 = 7 * slot;
        t_20 = staged_sources[t_19 + 2];
        t_21 = staged_sources[t_19 + 3];
        gap = target - staged_sources[t_19];
        gap_2 = target_2 - staged_sources[t_19 + 1];
        apart = gap;
        apart_2 = gap_2;
        branch = rounded < 1;
        t_22 = staged_sources[t_19 + 4];
        t_23 = staged_sources[t_19 + 5];
        t_24 = staged_sources[t_19 + 6];
        if (branch)
        {
          fine = target_3 - t_20;
          apart = apart + fine;
          fine_2 = target_4 - t_21;
          apart_2 = apart_2 + fine_2;
        }
        r2 = apart * apart + apart_2 * apart_2;
        term = ((t_24 < r2) ? 0.15915494309189535 * (1.0 / r2) * (apart * t_22 + apart_2 * t_23) * staged_strengths[slot] : 0.0);
        sum = sum + term;
        branch_2 = t_12;
        if (branch_2)
          results[first_pair + t_18] = term;
      }
    }
  }
  t_25 = row + moved;
  branch_3 = (t_3 < stop_target) & (separate < 1);
  entry = sum;
  if (branch_3)
    results[t_25] = entry;
}
