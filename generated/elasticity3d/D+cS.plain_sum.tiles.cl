// K = D[G] + c1 S[G]
// G = [[(d_0**2/r**3 + (3 - 4*nu)/r)/(16*pi*mu*(1 - nu)), d_0*d_1/(16*pi*mu*(1 - nu)*r**3), d_0*d_2/(16*pi*mu*(1
//     - nu)*r**3)], [d_0*d_1/(16*pi*mu*(1 - nu)*r**3), (d_1**2/r**3 + (3 - 4*nu)/r)/(16*pi*mu*(1 - nu)),
//     d_1*d_2/(16*pi*mu*(1 - nu)*r**3)], [d_0*d_2/(16*pi*mu*(1 - nu)*r**3), d_1*d_2/(16*pi*mu*(1 - nu)*r**3),
//     (d_2**2/r**3 + (3 - 4*nu)/r)/(16*pi*mu*(1 - nu))]]    (elasticity3d)
// K is real, 3 x 3
// Launch: tile_count work-groups of 32; a tile has up to 32 targets
// Arrays are in C order, with no padding. A last axis of 2 holds a real and an imaginary part
//
// tile_count   the number of work-groups
// first_tile   the row of `tiles` that work-group 0 takes
// order        the expansion order; ignored by a plain sum
// mode         0 to sum. Add 1 to give each pair its own result; 2 to ignore the rounding errors of positions,
//              which is faster; 4 if each term may be off by 1e-8 of its size, which may be faster; and 8 to put
//              a tile's sums in the rows from its first pair's number on, so that tiles may share targets
// parameters   double[6]: p0 = mu (positive) (2), p1 = nu (positive) (2), p2 = c1 (real) (2)
// tiles        int[tile_count][6]: the tile's targets [first, stop), its rows of `ranges` [first, stop),
//              the number of its first pair, and the number of its sources
// ranges       int[][3]: sources [first, stop), and how many of the tile's sources come before them
// targets      double[targets][6]: position (3), its rounding error, or zeros (3)
// sources      double[sources][10]: position (3), its rounding error, or zeros (3), unit normal (3), reach^2 (1)
// strengths    double[sources][3][1]
// results      double[targets][3][1]: the sum over sources of strength times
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
  double apart_3;
  int batch_stop;
  int branch;
  int branch_2;
  int branch_3;
  int branch_4;
  int branch_5;
  int branch_6;
  int branch_7;
  int branch_8;
  double d;
  double d_2;
  double d_3;
  double entry;
  double entry_2;
  double entry_3;
  double fine;
  double fine_2;
  double fine_3;
  int first_pair;
  int first_target;
  double gap;
  double gap_2;
  double gap_3;
  double guess;
  double half_root;
  double horner;
  double horner_2;
  double horner_3;
  double horner_4;
  double horner_5;
  double inverse;
  double inverse_root;
  double misfit;
  int moved;
  double p0;
  double p1;
  double p2;
  int padded;
  int partial;
  double r2;
  double refined;
  int rough;
  int rounded;
  int row;
  int separate;
  int shift;
  int slot_stop;
  int span_first;
  int span_start;
  int span_stop;
  int span_stop_2;
  __local double staged_sources[320];
  __local double staged_strengths[96];
  double step;
  int stop_target;
  double sum;
  double sum_2;
  double sum_3;
  int t;
  int t_10;
  int t_11;
  int t_12;
  int t_13;
  int t_14;
  double t_15;
  double t_16;
  double t_17;
  double t_18;
  double t_19;
  int t_2;
  int t_20;
  int t_21;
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
  double t_31;
  double t_32;
  double t_33;
  double t_34;
  double t_35;
  double t_36;
  double t_37;
  double t_38;
  double t_39;
  int t_4;
  double t_40;
  double t_41;
  double t_42;
  double t_43;
  double t_44;
  double t_45;
  double t_46;
  double t_47;
  double t_48;
  double t_49;
  int t_5;
  double t_50;
  double t_51;
  double t_52;
  double t_53;
  double t_54;
  double t_55;
  double t_56;
  int t_57;
  double t_58;
  double t_59;
  int t_6;
  double t_60;
  int t_61;
  int t_62;
  int t_63;
  int t_64;
  int t_65;
  int t_7;
  int t_8;
  int t_9;
  double target;
  double target_2;
  double target_3;
  double target_4;
  double target_5;
  double target_6;
  double term;
  double term_2;
  double term_3;

  separate = mode & 1;
  rounded = mode & 2;
  rough = mode & 4;
  t = 6 * (first_tile + gid(0));
  first_target = tiles[t];
  stop_target = tiles[t + 1];
  t_2 = tiles[t + 4];
  t_3 = first_target + lid(0);
  row = min(t_3, stop_target - 1);
  first_pair = t_2 + (row - first_target) * tiles[t + 5];
  partial = mode & 8;
  moved = ((0 < partial) ? t_2 - first_target : 0);
  t_4 = 6 * row;
  target = targets[t_4];
  target_2 = targets[t_4 + 1];
  target_3 = targets[t_4 + 2];
  target_4 = targets[t_4 + 3];
  target_5 = targets[t_4 + 4];
  target_6 = targets[t_4 + 5];
  p0 = parameters[0];
  p1 = parameters[2];
  p2 = parameters[4];
  t_5 = 10 * lid(0);
  t_6 = t_5 + 1;
  t_7 = t_5 + 2;
  t_8 = t_5 + 3;
  t_9 = t_5 + 4;
  t_10 = t_5 + 5;
  t_11 = t_5 + 6;
  t_12 = t_5 + 7;
  t_13 = t_5 + 8;
  t_14 = t_5 + 9;
  t_15 = 1.0 / (-p1 + 1.0);
  t_16 = -2.0 * p1 + 1.0;
  t_17 = 0.039788735772973836 * t_15;
  t_18 = -4.0 * p1 + 3.0;
  t_19 = 0.019894367886486918 * t_15 * (1.0 / p0) * p2;
  t_20 = 3 * lid(0);
  t_21 = t_20 + 1;
  t_22 = t_20 + 2;
  sum = 0.0;
  sum_2 = 0.0;
  sum_3 = 0.0;
  t_23 = (t_3 < stop_target) & (0 < separate);
  span_first = tiles[t + 2];
  span_stop = tiles[t + 3];
  for (int span = span_first; span <= -1 + span_stop; ++span)
  {
    t_24 = 3 * span;
    span_start = ranges[t_24];
    span_stop_2 = ranges[t_24 + 1];
    shift = ranges[t_24 + 2] - span_start;
    padded = span_stop_2 - span_start + 31;
    t_25 = span_stop_2 - 1;
    batch_stop = padded >> 5;
    for (int batch = 0; batch <= -1 + batch_stop; ++batch)
    {
      t_26 = span_start + 32 * batch;
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i54 */;
      t_27 = min(t_26 + lid(0), t_25);
      t_28 = 10 * t_27;
      staged_sources[t_5] = sources[t_28];
      staged_sources[t_6] = sources[t_28 + 1];
      staged_sources[t_7] = sources[t_28 + 2];
      staged_sources[t_8] = sources[t_28 + 3];
      staged_sources[t_9] = sources[t_28 + 4];
      staged_sources[t_10] = sources[t_28 + 5];
      staged_sources[t_11] = sources[t_28 + 6];
      staged_sources[t_12] = sources[t_28 + 7];
      staged_sources[t_13] = sources[t_28 + 8];
      staged_sources[t_14] = sources[t_28 + 9];
      t_29 = 3 * t_27;
      staged_strengths[t_20] = strengths[t_29];
      staged_strengths[t_21] = strengths[t_29 + 1];
      staged_strengths[t_22] = strengths[t_29 + 2];
      barrier(CLK_LOCAL_MEM_FENCE) /* Barrier inserted due to i71 */;
      slot_stop = min(span_stop_2 - t_26, 32);
      for (int slot = 0; slot <= -1 + slot_stop; ++slot)
      {
        t_30 = 10 * slot;
        t_31 = staged_sources[t_30 + 3];
        t_32 = staged_sources[t_30 + 4];
        t_33 = staged_sources[t_30 + 5];
        t_34 = staged_sources[t_30 + 6];
        t_35 = staged_sources[t_30 + 7];
        t_36 = staged_sources[t_30 + 8];
        gap = target - staged_sources[t_30];
        gap_2 = target_2 - staged_sources[t_30 + 1];
        gap_3 = target_3 - staged_sources[t_30 + 2];
        apart = gap;
        apart_2 = gap_2;
        apart_3 = gap_3;
        branch = rounded < 1;
        t_37 = staged_sources[t_30 + 9];
        if (branch)
        {
          fine = target_4 - t_31;
          apart = apart + fine;
          fine_2 = target_5 - t_32;
          apart_2 = apart_2 + fine_2;
          fine_3 = target_6 - t_33;
          apart_3 = apart_3 + fine_3;
        }
        t_38 = apart * apart;
        t_39 = apart_2 * apart_2;
        t_40 = apart_3 * apart_3;
        r2 = t_38 + t_39 + t_40;
        guess = as_double(-(as_ulong(r2) >> 0x1ul) + 0x5fe6eb50c7b537a9ul);
        misfit = r2 * guess * guess - 1.0;
        horner = -0.2470472531807244 * misfit + 0.27504960871765705;
        horner_2 = horner * misfit - 0.3124999139942048;
        horner_3 = horner_2 * misfit + 0.37499712904031673;
        horner_4 = horner_3 * misfit - 0.4999999984063226;
        horner_5 = horner_4 * misfit + 1.0000000007567296;
        inverse_root = guess * horner_5;
        inverse = inverse_root;
        branch_2 = rough < 1;
        d = apart;
        d_2 = apart_2;
        d_3 = apart_3;
        if (branch_2)
        {
          half_root = 0.5 * r2 * inverse_root;
          step = inverse_root * (-half_root * inverse_root + 0.5);
          refined = inverse_root + step;
          inverse = refined;
        }
        t_41 = inverse * inverse;
        t_42 = t_41 * inverse;
        t_43 = d * t_34 + d_2 * t_35 + d_3 * t_36;
        t_44 = t_17 * t_42;
        t_45 = t_18 * inverse;
        t_46 = d_2 * t_34;
        t_47 = d * t_35;
        t_48 = 3.0 * d;
        t_49 = t_19 * d;
        t_50 = t_49 * d_2 * t_42;
        t_51 = d_3 * t_34;
        t_52 = d * t_36;
        t_53 = t_49 * d_3 * t_42;
        t_54 = d_3 * t_35;
        t_55 = d_2 * t_36;
        t_56 = t_19 * d_2 * d_3 * t_42;
        t_57 = 3 * slot;
        t_58 = staged_strengths[t_57];
        t_59 = staged_strengths[t_57 + 1];
        t_60 = staged_strengths[t_57 + 2];
        term = ((t_37 < r2) ? (t_44 * (t_16 + 3.0 * t_38 * t_41) * t_43 + t_19 * (t_38 * t_42 + t_45)) * t_58 + (-t_44 * (-t_16 * (t_46 - t_47) - t_48 * d_2 * t_41 * t_43) + t_50) * t_59 + (-t_44 * (-t_16 * (t_51 - t_52) - t_48 * d_3 * t_41 * t_43) + t_53) * t_60 : 0.0);
        term_2 = ((t_37 < r2) ? (-t_44 * (-t_16 * (t_47 - t_46) - t_48 * d_2 * t_41 * t_43) + t_50) * t_58 + (t_44 * (t_16 + 3.0 * t_39 * t_41) * t_43 + t_19 * (t_39 * t_42 + t_45)) * t_59 + (-t_44 * (-t_16 * (t_54 - t_55) - 3.0 * d_2 * d_3 * t_41 * t_43) + t_56) * t_60 : 0.0);
        term_3 = ((t_37 < r2) ? (-t_44 * (-t_16 * (t_52 - t_51) - t_48 * d_3 * t_41 * t_43) + t_53) * t_58 + (-t_44 * (-t_16 * (t_55 - t_54) - 3.0 * d_2 * d_3 * t_41 * t_43) + t_56) * t_59 + (t_44 * (t_16 + 3.0 * t_40 * t_41) * t_43 + t_19 * (t_40 * t_42 + t_45)) * t_60 : 0.0);
        sum = sum + term;
        sum_2 = sum_2 + term_2;
        sum_3 = sum_3 + term_3;
        t_61 = 3 * (t_26 + slot + shift);
        branch_3 = t_23;
        if (branch_3)
          results[3 * first_pair + t_61] = term;
        t_62 = t_61 + 1;
        branch_4 = t_23;
        if (branch_4)
          results[3 * first_pair + t_62] = term_2;
        t_63 = t_61 + 2;
        branch_5 = t_23;
        if (branch_5)
          results[3 * first_pair + t_63] = term_3;
      }
    }
  }
  t_64 = row + moved;
  t_65 = (t_3 < stop_target) & (separate < 1);
  branch_6 = t_65;
  entry = sum;
  entry_2 = sum_2;
  entry_3 = sum_3;
  if (branch_6)
    results[3 * t_64] = entry;
  branch_7 = t_65;
  if (branch_7)
    results[3 * t_64 + 1] = entry_2;
  branch_8 = t_65;
  if (branch_8)
    results[3 * t_64 + 2] = entry_3;
}
