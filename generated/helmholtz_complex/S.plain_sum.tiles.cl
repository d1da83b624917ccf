// K = S[G]
// G = I*hankel1(0, k*r)/4    (helmholtz)
// K is complex, 1 x 1
// Launch: tile_count work-groups of 32; a tile has up to 32 targets
// Arrays are in C order, with no padding. A last axis of 2 holds a real and an imaginary part
//
// tile_count   the number of work-groups
// first_tile   the row of `tiles` that work-group 0 takes
// order        the expansion order; ignored by a plain sum
// mode         0 to sum. Add 1 to give each pair its own result; 2 to ignore the rounding errors of positions,
//              which is faster; 4 if each term may be off by 1e-8 of its size, which may be faster; and 8 to put
//              a tile's sums in the rows from its first pair's number on, so that tiles may share targets
// parameters   double[2]: p0 = k (complex) (2)
// tiles        int[tile_count][6]: the tile's targets [first, stop), its rows of `ranges` [first, stop),
//              the number of its first pair, and the number of its sources
// ranges       int[][3]: sources [first, stop), and how many of the tile's sources come before them
// targets      double[targets][4]: position (2), its rounding error, or zeros (2)
// sources      double[sources][5]: position (2), its rounding error, or zeros (2), reach^2 (1)
// strengths    double[sources][1][2]
// results      double[targets][1][2]: the sum over sources of strength times
//              K, except where r^2 <= reach^2.
//              In mode 1, a row for each pair: a tile's first pair, then target by target
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#include "bessel_k_complex.x1.cl"
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) plain_sum(int const tile_count, int const first_tile, int const order, int const mode, __global double const *__restrict__ parameters, __global int const *__restrict__ tiles, __global int const *__restrict__ ranges, __global double const *__restrict__ targets, __global double const *__restrict__ sources, __global double const *__restrict__ strengths, __global double *__restrict__ results)
{
  double K0_im;
  double K0_re;
  double K1_im;
  double K1_re;
  double apart;
  double apart_2;
  int batch_stop;
  int branch;
  int branch_2;
  int branch_3;
  int branch_4;
  int branch_5;
  double entry;
  double entry_2;
  double fine;
  double fine_2;
  int first_pair;
  int first_target;
  double gap;
  double gap_2;
  double guess;
  double half_root;
  double horner;
  double horner_2;
  double horner_3;
  double horner_4;
  double horner_5;
  double inverse_root;
  double misfit;
  int moved;
  double p0;
  double p0_im;
  int padded;
  int partial;
  double r2;
  double refined;
  double root;
  int rounded;
  int row;
  int separate;
  int shift;
  int slot_stop;
  int span_first;
  int span_start;
  int span_stop;
  int span_stop_2;
  __local double staged_sources[160];
  __local double staged_strengths[64];
  double step;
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
  int t_19;
  int t_2;
  double t_20;
  double t_21;
  double t_22;
  double t_23;
  double t_24;
  double t_25;
  int t_26;
  double t_27;
  double t_28;
  int t_29;
  int t_3;
  int t_30;
  int t_31;
  int t_32;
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
  p0_im = parameters[1];
  p0 = parameters[0];
  t_5 = 5 * lid(0);
  t_6 = t_5 + 1;
  t_7 = t_5 + 2;
  t_8 = t_5 + 3;
  t_9 = t_5 + 4;
  t_10 = 2 * lid(0);
  t_11 = t_10 + 1;
  sum = 0.0;
  sum_2 = 0.0;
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
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i38 */;
      t_16 = min(t_15 + lid(0), t_14);
      t_17 = 5 * t_16;
      staged_sources[t_5] = sources[t_17];
      staged_sources[t_6] = sources[t_17 + 1];
      staged_sources[t_7] = sources[t_17 + 2];
      staged_sources[t_8] = sources[t_17 + 3];
      staged_sources[t_9] = sources[t_17 + 4];
      t_18 = 2 * t_16;
      staged_strengths[t_10] = strengths[t_18];
      staged_strengths[t_11] = strengths[t_18 + 1];
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i49 */;
      slot_stop = min(span_stop_2 - t_15, 32);
      for (int slot = 0; slot <= -1 + slot_stop; ++slot)
      {
        t_19 = 5 * slot;
        t_20 = staged_sources[t_19 + 2];
        t_21 = staged_sources[t_19 + 3];
        gap = target - staged_sources[t_19];
        gap_2 = target_2 - staged_sources[t_19 + 1];
        apart = gap;
        apart_2 = gap_2;
        branch = rounded < 1;
        t_22 = staged_sources[t_19 + 4];
        if (branch)
        {
          fine = target_3 - t_20;
          apart = apart + fine;
          fine_2 = target_4 - t_21;
          apart_2 = apart_2 + fine_2;
        }
        r2 = apart * apart + apart_2 * apart_2;
        guess = as_double(-(as_ulong(r2) >> 0x1ul) + 0x5fe6eb50c7b537a9ul);
        misfit = r2 * guess * guess - 1.0;
        horner = -0.2470472531807244 * misfit + 0.27504960871765705;
        horner_2 = horner * misfit - 0.3124999139942048;
        horner_3 = horner_2 * misfit + 0.37499712904031673;
        horner_4 = horner_3 * misfit - 0.4999999984063226;
        horner_5 = horner_4 * misfit + 1.0000000007567296;
        inverse_root = guess * horner_5;
        half_root = 0.5 * r2 * inverse_root;
        step = inverse_root * (-half_root * inverse_root + 0.5);
        refined = inverse_root + step;
        root = r2 * refined;
        t_23 = fma(fma(-root, root, r2), 0.5 * refined, root);
        bessel_k_complex(p0_im * t_23, -p0 * t_23, -1.0, 0.0, &K0_re, &K0_im, &K1_re, &K1_im);
        t_24 = 0.25 * 0.6366197723675814 * K0_re;
        t_25 = 0.25 * 0.6366197723675814 * K0_im;
        t_26 = 2 * slot;
        t_27 = staged_strengths[t_26];
        t_28 = staged_strengths[t_26 + 1];
        term = ((t_22 < r2) ? t_24 * t_27 - t_25 * t_28 : 0.0);
        term_2 = ((t_22 < r2) ? t_24 * t_28 + t_25 * t_27 : 0.0);
        sum = sum + term;
        sum_2 = sum_2 + term_2;
        t_29 = 2 * (t_15 + slot + shift);
        branch_2 = t_12;
        if (branch_2)
          results[2 * first_pair + t_29] = term;
        t_30 = t_29 + 1;
        branch_3 = t_12;
        if (branch_3)
          results[2 * first_pair + t_30] = term_2;
      }
    }
  }
  t_31 = row + moved;
  t_32 = (t_3 < stop_target) & (separate < 1);
  branch_4 = t_32;
  entry = sum;
  entry_2 = sum_2;
  if (branch_4)
    results[2 * t_31] = entry;
  branch_5 = t_32;
  if (branch_5)
    results[2 * t_31 + 1] = entry_2;
}
