// K = D[G] + c1 S[G]
// G = I*hankel1(0, k*r)/4    (helmholtz)
// K is complex, 1 x 1
// Parameters: p0 = k (positive), p1 = c1 (complex)
// Launch: tile_count work-groups of 32; a tile has up to 32 targets
//
// tile_count   the number of work-groups
// first_tile   the row of `tiles` that work-group 0 takes
// order        the expansion order; ignored by a plain sum
// separate     0 to sum; 1 to give each pair its own result
// parameters   the real and imaginary part of each parameter
// tiles        6 ints a tile: its targets [first, stop), its rows of `ranges` [first, stop),
//              the number of its first pair, and the number of its sources
// ranges       3 ints a row: sources [first, stop), and how many of the tile's sources come before them
// targets      a row each: position (high parts, low parts), the normal if K reads it,
//              then target - centre in an expanded sum
// sources      a row each: position (high parts, low parts), the normal if K reads it,
//              then reach^2: a plain sum skips pairs with r^2 <= reach^2
// strengths    a row of K's columns for each source; (re, im) pairs if K is complex
// results      a row of K's rows for each target, or for each pair, target by target; likewise
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "bessel_jy.x1.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) plain_sum(int const tile_count, int const first_tile, int const order, int const separate, __global double const *__restrict__ parameters, __global int const *__restrict__ tiles, __global int const *__restrict__ ranges, __global double const *__restrict__ targets, __global double const *__restrict__ sources, __global double const *__restrict__ strengths, __global double *__restrict__ results)
{
  double J0;
  double J1_x;
  double Y0;
  double Y1_x;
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
  double p1;
  double p1_im;
  int padded;
  double r2;
  int row;
  int shift;
  int slot_stop;
  int span_first;
  int span_start;
  int span_stop;
  int span_stop_2;
  __local double staged_sources[224];
  __local double staged_strengths[64];
  int stop_target;
  double sum;
  double sum_2;
  int t;
  int t_10;
  double t_11;
  double t_12;
  double t_13;
  double t_14;
  int t_15;
  int t_16;
  int t_17;
  int t_18;
  int t_19;
  int t_2;
  int t_20;
  int t_21;
  int t_22;
  int t_23;
  int t_24;
  double t_25;
  double t_26;
  double t_27;
  int t_28;
  double t_29;
  int t_3;
  double t_30;
  double t_31;
  int t_32;
  int t_33;
  int t_34;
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
  stop_target = tiles[1 + t];
  t_2 = first_target + lid(0);
  row = min(t_2, stop_target - 1);
  first_pair = tiles[4 + t] + (row - first_target) * tiles[5 + t];
  t_3 = 4 * row;
  target = targets[t_3];
  target_2 = targets[1 + t_3];
  target_3 = targets[2 + t_3];
  target_4 = targets[3 + t_3];
  p0 = parameters[0];
  p1_im = parameters[3];
  p1 = parameters[2];
  t_4 = 7 * lid(0);
  t_5 = t_4 + 1;
  t_6 = t_4 + 2;
  t_7 = t_4 + 3;
  t_8 = t_4 + 4;
  t_9 = t_4 + 5;
  t_10 = t_4 + 6;
  t_11 = p0 * p0;
  t_12 = 0.25 * p1_im;
  t_13 = 0.25 * p1;
  t_14 = 0.25 * t_11;
  t_15 = 2 * lid(0);
  t_16 = t_15 + 1;
  sum = 0.0;
  sum_2 = 0.0;
  t_17 = (t_2 < stop_target) & (0 < separate);
  span_first = tiles[2 + t];
  span_stop = tiles[3 + t];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_18 = 3 * span;
    span_start = ranges[t_18];
    span_stop_2 = ranges[1 + t_18];
    shift = ranges[2 + t_18] - span_start;
    padded = span_stop_2 - span_start + 31;
    t_19 = span_stop_2 - 1;
    batch_stop = padded >> 5;
    for (int batch = 0; batch <= -1 + batch_stop; ++batch)
    {
      t_20 = span_start + 32 * batch;
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i40 */;
      t_21 = min(t_20 + lid(0), t_19);
      t_22 = 7 * t_21;
      staged_sources[t_4] = sources[t_22];
      barrier(CLK_LOCAL_MEM_FENCE) /* for staged_sources (i44 depends on i43) */;
      staged_sources[t_5] = sources[1 + t_22];
      barrier(CLK_LOCAL_MEM_FENCE) /* for staged_sources (i45 depends on i44) */;
      staged_sources[t_6] = sources[2 + t_22];
      barrier(CLK_LOCAL_MEM_FENCE) /* for staged_sources (i46 depends on i45) */;
      staged_sources[t_7] = sources[3 + t_22];
      barrier(CLK_LOCAL_MEM_FENCE) /* for staged_sources (i47 depends on i46) */;
      staged_sources[t_8] = sources[4 + t_22];
      barrier(CLK_LOCAL_MEM_FENCE) /* for staged_sources (i48 depends on i47) */;
      staged_sources[t_9] = sources[5 + t_22];
      barrier(CLK_LOCAL_MEM_FENCE) /* for staged_sources (i49 depends on i48) */;
      staged_sources[t_10] = sources[6 + t_22];
      t_23 = 2 * t_21;
      staged_strengths[t_15] = strengths[t_23];
      barrier(CLK_LOCAL_MEM_FENCE) /* for staged_strengths (i52 depends on i51) */;
      staged_strengths[t_16] = strengths[1 + t_23];
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i53 */;
      slot_stop = min(span_stop_2 - t_20, 32);
      for (int slot = 0; slot <= -1 + slot_stop; ++slot)
      {
        t_24 = 7 * slot;
        gap = target - staged_sources[t_24];
        fine = target_3 - staged_sources[2 + t_24];
        d = gap + fine;
        gap_2 = target_2 - staged_sources[1 + t_24];
        fine_2 = target_4 - staged_sources[3 + t_24];
        d_2 = gap_2 + fine_2;
        r2 = d * d + d_2 * d_2;
        bessel_jy(t_11 * r2, &J0, &J1_x, &Y0, &Y1_x);
        t_25 = t_14 * (d * staged_sources[4 + t_24] + d_2 * staged_sources[5 + t_24]);
        t_26 = -t_12 * J0 - t_13 * Y0 - t_25 * Y1_x;
        t_27 = -t_12 * Y0 + t_13 * J0 + t_25 * J1_x;
        t_28 = 2 * slot;
        t_29 = staged_strengths[t_28];
        t_30 = staged_strengths[1 + t_28];
        t_31 = staged_sources[6 + t_24];
        term = ((t_31 < r2) ? t_26 * t_29 - t_27 * t_30 : 0.0);
        term_2 = ((t_31 < r2) ? t_26 * t_30 + t_27 * t_29 : 0.0);
        sum = sum + term;
        sum_2 = sum_2 + term_2;
        t_32 = 2 * (t_20 + slot + shift);
        branch = t_17;
        if (branch)
          results[2 * first_pair + t_32] = term;
        t_33 = t_32 + 1;
        branch_2 = t_17;
        if (branch_2)
          results[2 * first_pair + t_33] = term_2;
      }
    }
  }
  t_34 = (t_2 < stop_target) & (separate < 1);
  branch_3 = t_34;
  entry = sum;
  entry_2 = sum_2;
  if (branch_3)
    results[2 * row] = entry;
  branch_4 = t_34;
  if (branch_4)
    results[1 + 2 * row] = entry_2;
}
