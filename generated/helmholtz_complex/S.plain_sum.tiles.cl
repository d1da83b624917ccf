// K = S[G]
// G = I*hankel1(0, k*r)/4    (helmholtz)
// K is complex, 1 x 1
// Launch: tile_count work-groups of 32; a tile has up to 32 targets
// Arrays are in C order, with no padding. A last axis of 2 holds a real and an imaginary part
//
// tile_count   the number of work-groups
// first_tile   the row of `tiles` that work-group 0 takes
// order        the expansion order; ignored by a plain sum
// separate     0 to sum; 1 to give each pair its own result
// parameters   double[2]: p0 = k (complex) (2)
// tiles        int[tile_count][6]: the tile's targets [first, stop), its rows of `ranges` [first, stop),
//              the number of its first pair, and the number of its sources
// ranges       int[][3]: sources [first, stop), and how many of the tile's sources come before them
// targets      double[targets][4]: position (2), its rounding error, or zeros (2)
// sources      double[sources][5]: position (2), its rounding error, or zeros (2), reach^2 (1)
// strengths    double[sources][1][2]
// results      double[targets][1][2]: the sum over sources of strength times
//              K, except where r^2 <= reach^2.
//              With `separate`, a row for each pair: a tile's first pair, then target by target
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "bessel_k_complex.x1.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) plain_sum(int const tile_count, int const first_tile, int const order, int const separate, __global double const *__restrict__ parameters, __global int const *__restrict__ tiles, __global int const *__restrict__ ranges, __global double const *__restrict__ targets, __global double const *__restrict__ sources, __global double const *__restrict__ strengths, __global double *__restrict__ results)
{
  double K0_im;
  double K0_re;
  double K1_im;
  double K1_re;
  int batch_stop;
  int branch;
  int branch_2;
  int branch_3;
  int branch_4;
  double d;
  double d_2;
  double entry;
  double entry_2;
  double fine;
  double fine_2;
  int first_pair;
  int first_target;
  double gap;
  double gap_2;
  double p0;
  double p0_im;
  int padded;
  double r2;
  int row;
  int shift;
  int slot_stop;
  int span_first;
  int span_start;
  int span_stop;
  int span_stop_2;
  __local double staged_sources[160];
  __local double staged_strengths[64];
  int stop_target;
  double sum;
  double sum_2;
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
  double t_19;
  int t_2;
  double t_20;
  double t_21;
  int t_22;
  double t_23;
  double t_24;
  double t_25;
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
  double target;
  double target_2;
  double target_3;
  double target_4;
  double term;
  double term_2;

  t = 6 * (first_tile + gid(0));
  first_target = tiles[t];
  stop_target = tiles[t + 1];
  t_2 = first_target + lid(0);
  row = min(t_2, stop_target - 1);
  first_pair = tiles[t + 4] + (row - first_target) * tiles[t + 5];
  t_3 = 4 * row;
  target = targets[t_3];
  target_2 = targets[t_3 + 1];
  target_3 = targets[t_3 + 2];
  target_4 = targets[t_3 + 3];
  p0_im = parameters[1];
  p0 = parameters[0];
  t_4 = 5 * lid(0);
  t_5 = t_4 + 1;
  t_6 = t_4 + 2;
  t_7 = t_4 + 3;
  t_8 = t_4 + 4;
  t_9 = 2 * lid(0);
  t_10 = t_9 + 1;
  sum = 0.0;
  sum_2 = 0.0;
  t_11 = (t_2 < stop_target) & (0 < separate);
  span_first = tiles[t + 2];
  span_stop = tiles[t + 3];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_12 = 3 * span;
    span_start = ranges[t_12];
    span_stop_2 = ranges[t_12 + 1];
    shift = ranges[t_12 + 2] - span_start;
    padded = span_stop_2 - span_start + 31;
    t_13 = span_stop_2 - 1;
    batch_stop = padded >> 5;
    for (int batch = 0; batch <= -1 + batch_stop; ++batch)
    {
      t_14 = span_start + 32 * batch;
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i33 */;
      t_15 = min(t_14 + lid(0), t_13);
      t_16 = 5 * t_15;
      staged_sources[t_4] = sources[t_16];
      barrier(CLK_LOCAL_MEM_FENCE) /* for staged_sources (i37 depends on i36) */;
      staged_sources[t_5] = sources[t_16 + 1];
      barrier(CLK_LOCAL_MEM_FENCE) /* for staged_sources (i38 depends on i37) */;
      staged_sources[t_6] = sources[t_16 + 2];
      barrier(CLK_LOCAL_MEM_FENCE) /* for staged_sources (i39 depends on i38) */;
      staged_sources[t_7] = sources[t_16 + 3];
      barrier(CLK_LOCAL_MEM_FENCE) /* for staged_sources (i40 depends on i39) */;
      staged_sources[t_8] = sources[t_16 + 4];
      t_17 = 2 * t_15;
      staged_strengths[t_9] = strengths[t_17];
      barrier(CLK_LOCAL_MEM_FENCE) /* for staged_strengths (i43 depends on i42) */;
      staged_strengths[t_10] = strengths[t_17 + 1];
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i44 */;
      slot_stop = min(span_stop_2 - t_14, 32);
      for (int slot = 0; slot <= -1 + slot_stop; ++slot)
      {
        t_18 = 5 * slot;
        gap = target - staged_sources[t_18];
        gap_2 = target_2 - staged_sources[t_18 + 1];
        fine = target_3 - staged_sources[t_18 + 2];
        fine_2 = target_4 - staged_sources[t_18 + 3];
        d = gap + fine;
        d_2 = gap_2 + fine_2;
        r2 = d * d + d_2 * d_2;
        t_19 = sqrt(r2);
        bessel_k_complex(p0_im * t_19, -p0 * t_19, -1.0, 0.0, &K0_re, &K0_im, &K1_re, &K1_im);
        t_20 = 0.25 * 0.6366197723675814 * K0_re;
        t_21 = 0.25 * 0.6366197723675814 * K0_im;
        t_22 = 2 * slot;
        t_23 = staged_strengths[t_22];
        t_24 = staged_strengths[t_22 + 1];
        t_25 = staged_sources[t_18 + 4];
        term = ((t_25 < r2) ? t_20 * t_23 - t_21 * t_24 : 0.0);
        term_2 = ((t_25 < r2) ? t_20 * t_24 + t_21 * t_23 : 0.0);
        sum = sum + term;
        sum_2 = sum_2 + term_2;
        t_26 = 2 * (t_14 + slot + shift);
        branch = t_11;
        if (branch)
          results[2 * first_pair + t_26] = term;
        t_27 = t_26 + 1;
        branch_2 = t_11;
        if (branch_2)
          results[2 * first_pair + t_27] = term_2;
      }
    }
  }
  t_28 = (t_2 < stop_target) & (separate < 1);
  branch_3 = t_28;
  entry = sum;
  entry_2 = sum_2;
  if (branch_3)
    results[2 * row] = entry;
  branch_4 = t_28;
  if (branch_4)
    results[2 * row + 1] = entry_2;
}
