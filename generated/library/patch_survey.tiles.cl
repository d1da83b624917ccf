// The closest place on a patch to each of some points, and the complex zeros of the distance along lines of the patch
// Launch: tile_count work-groups
//
// steps        of Newton's method
// shapes       double[patches][width][width][3]: the coefficient of T_i(u) T_j(v) in the position, where T is the
//              Chebyshev polynomial and u and v run from -1 to 1. The normal is along d/du x d/dv
// frames       double[patches][5]: the origin of the shape (3), and the most that lines along u and along v curve (2)
// points       double[][6]: position (3), its rounding error (3)
// tiles        int[tile_count][5]: its pairs [first, stop), their patch, and the terms that it needs in u and in v
// owners       int[pairs]: the point of each
// results      double[pairs][14]: u, v, point - closest place (3), the semi-major axis of the least Bernstein ellipse
//              through a zero; then zeros (real, imaginary): in v, of the distance from a whole line; in v, where u = -1
//              and where u = 1; and the closest in u
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) patch_survey(int const tile_count, int const width, int const steps, __global double const *__restrict__ shapes, __global double const *__restrict__ frames, __global double const *__restrict__ points, __global int const *__restrict__ tiles, __global int const *__restrict__ owners, __global double *__restrict__ results)
{
  double T;
  double T_2;
  double T_3;
  double T_4;
  double T_before;
  double T_before_2;
  double T_before_3;
  double T_before_4;
  double across;
  double across_2;
  double across_3;
  double ahead;
  double ahead_2;
  double ahead_3;
  double ahead_4;
  double ahead_5;
  double along;
  double along_2;
  double along_3;
  double along_4;
  double along_5;
  double along_6;
  double aside;
  double axis;
  double basis[56];
  double basis_2[56];
  int branch;
  int branch_10;
  int branch_11;
  int branch_12;
  int branch_2;
  int branch_3;
  int branch_4;
  int branch_5;
  int branch_6;
  int branch_7;
  int branch_8;
  int branch_9;
  double closest;
  double closest_2;
  double closest_3;
  double closest_4;
  double closest_5;
  double dT;
  double dT_2;
  double dT_3;
  double dT_4;
  double dT_before;
  double dT_before_2;
  double dT_before_3;
  double dT_before_4;
  double damping;
  double damping_2;
  double damping_3;
  double damping_4;
  double damping_5;
  double entry;
  double entry_10;
  double entry_2;
  double entry_3;
  double entry_4;
  double entry_5;
  double entry_6;
  double entry_7;
  double entry_8;
  double entry_9;
  int first_term;
  double found;
  double found_10;
  double found_11;
  double found_12;
  double found_13;
  double found_14;
  double found_15;
  double found_2;
  double found_3;
  double found_4;
  double found_5;
  double found_6;
  double found_7;
  double found_8;
  double found_9;
  double gap;
  double gap_2;
  double gap_3;
  double gap_4;
  double gap_5;
  double gap_6;
  double gap_7;
  double gap_8;
  double gap_9;
  int i_2_stop;
  int i_stop;
  double imaginary;
  double inverse;
  double inverse_2;
  double inverse_3;
  double inverse_4;
  double inverse_5;
  int j_2_stop;
  int j_stop;
  int k_2_stop;
  int k_3_stop;
  int k_4_stop;
  int k_stop;
  double least;
  double line[84];
  double line_2[84];
  int look_2_stop;
  int look_stop;
  double next_t;
  double next_t_2;
  double next_v;
  double other;
  double own;
  int owner;
  double place;
  double place_2;
  double place_3;
  double place_4;
  double place_5;
  double place_6;
  double point;
  double point_2;
  double point_3;
  double real;
  double rest;
  double rest_10;
  double rest_11;
  double rest_12;
  double rest_13;
  double rest_14;
  double rest_15;
  double rest_2;
  double rest_3;
  double rest_4;
  double rest_5;
  double rest_6;
  double rest_7;
  double rest_8;
  double rest_9;
  int row;
  double share;
  double sideways;
  double sideways_2;
  double sideways_3;
  double slope[84];
  int step_stop;
  double t;
  int t_10;
  double t_11;
  int t_12;
  double t_13;
  double t_14;
  int t_15;
  double t_16;
  double t_17;
  double t_18;
  int t_19;
  double t_2;
  double t_20;
  double t_21;
  int t_22;
  int t_23;
  int t_24;
  double t_25;
  int t_26;
  double t_27;
  int t_28;
  double t_29;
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
  int t_42;
  int t_43;
  double t_44;
  double t_45;
  double t_46;
  double t_47;
  double t_48;
  int t_49;
  int t_5;
  double t_50;
  double t_51;
  int t_52;
  double t_53;
  int t_54;
  double t_55;
  int t_56;
  double t_57;
  double t_58;
  double t_59;
  int t_6;
  double t_60;
  double t_61;
  double t_62;
  double t_63;
  double t_64;
  double t_65;
  int t_66;
  int t_67;
  double t_68;
  int t_7;
  double t_8;
  double t_9;
  double tangent;
  double tangent_2;
  double tangent_3;
  double tangent_4;
  double tangent_5;
  double tangent_6;
  int term;
  int term_2;
  int terms;
  int terms_2;
  int tile_entry;
  int tile_entry_2;
  int tile_entry_3;
  int tile_entry_4;
  int tile_entry_5;
  int turned_stop;
  double u;
  double v;
  double w;
  int which_stop;
  double zero;
  double zero_2;

  t_3 = 5 * gid(0);
  tile_entry = tiles[t_3];
  tile_entry_2 = tiles[t_3 + 1];
  tile_entry_3 = tiles[t_3 + 2];
  tile_entry_4 = tiles[t_3 + 3];
  tile_entry_5 = tiles[t_3 + 4];
  t_4 = tile_entry + lid(0);
  row = min(t_4, tile_entry_2 - 1);
  first_term = 3 * tile_entry_3 * width * width;
  owner = owners[row];
  t_5 = 6 * owner;
  t_6 = 5 * tile_entry_3;
  gap = points[t_5] - frames[t_6];
  gap_2 = points[t_5 + 1] - frames[t_6 + 1];
  gap_3 = points[t_5 + 2] - frames[t_6 + 2];
  point = gap + points[t_5 + 3];
  point_2 = gap_2 + points[t_5 + 4];
  point_3 = gap_3 + points[t_5 + 5];
  t_7 = t_6 + 3;
  t_8 = frames[t_7];
  t_9 = frames[t_7 + 1];
  u = 0.0;
  v = 0.0;
  next_v = 0.0;
  closest = 0.0;
  closest_2 = 0.0;
  closest_3 = 0.0;
  closest_4 = 0.0;
  closest_5 = 0.0;
  t_10 = 3 * width;
  step_stop = steps;
  for (int step = 0; step <= -1 + step_stop; ++step)
  {
    v = clamp(next_v, -1.0, -1e-06 * convert_double(2 * step < steps) + 1.0);
    dT = 0.0;
    dT_before = 1.0;
    T = 1.0;
    T_before = v;
    t_11 = 2.0 * v;
    k_stop = tile_entry_5;
    for (int k = 0; k <= -1 + k_stop; ++k)
    {
      t_12 = 2 * k;
      basis[t_12] = T;
      basis[t_12 + 1] = dT;
      t_13 = dT;
      dT = t_11 * dT + 2.0 * T - dT_before;
      dT_before = t_13;
      t_14 = T;
      T = t_11 * T - T_before;
      T_before = t_14;
    }
    i_stop = tile_entry_4;
    for (int i = 0; i <= -1 + i_stop; ++i)
    {
      along = 0.0;
      along_2 = 0.0;
      along_3 = 0.0;
      across = 0.0;
      across_2 = 0.0;
      across_3 = 0.0;
      t_15 = first_term + i * t_10;
      j_stop = tile_entry_5;
      for (int j = 0; j <= -1 + j_stop; ++j)
      {
        term = t_15 + 3 * j;
        t_16 = shapes[term];
        t_17 = shapes[term + 1];
        t_18 = shapes[term + 2];
        t_19 = 2 * j;
        t_20 = basis[t_19];
        along = along + t_16 * t_20;
        along_2 = along_2 + t_17 * t_20;
        along_3 = along_3 + t_18 * t_20;
        t_21 = basis[t_19 + 1];
        across = across + t_16 * t_21;
        across_2 = across_2 + t_17 * t_21;
        across_3 = across_3 + t_18 * t_21;
      }
      t_22 = 3 * i;
      line[t_22] = along;
      t_23 = t_22 + 1;
      line[t_23] = along_2;
      t_24 = t_22 + 2;
      line[t_24] = along_3;
      slope[t_22] = across;
      slope[t_23] = across_2;
      slope[t_24] = across_3;
    }
    t = u;
    next_t = u;
    found = 0.0;
    found_2 = 0.0;
    found_3 = 0.0;
    found_4 = 0.0;
    found_5 = 0.0;
    found_6 = 0.0;
    found_7 = 0.0;
    found_8 = 0.0;
    found_9 = 0.0;
    look_stop = 2;
    for (int look = 0; look <= -1 + look_stop; ++look)
    {
      t = clamp(next_t, -1.0, 1.0);
      place = 0.0;
      place_2 = 0.0;
      place_3 = 0.0;
      tangent = 0.0;
      tangent_2 = 0.0;
      tangent_3 = 0.0;
      sideways = 0.0;
      sideways_2 = 0.0;
      sideways_3 = 0.0;
      dT_2 = 0.0;
      dT_before_2 = 1.0;
      T_2 = 1.0;
      T_before_2 = t;
      t_25 = 2.0 * t;
      k_2_stop = tile_entry_4;
      for (int k_2 = 0; k_2 <= -1 + k_2_stop; ++k_2)
      {
        t_26 = 3 * k_2;
        t_27 = line[t_26];
        t_28 = t_26 + 1;
        t_29 = line[t_28];
        t_30 = t_26 + 2;
        t_31 = line[t_30];
        place = place + t_27 * T_2;
        place_2 = place_2 + t_29 * T_2;
        place_3 = place_3 + t_31 * T_2;
        tangent = tangent + t_27 * dT_2;
        tangent_2 = tangent_2 + t_29 * dT_2;
        tangent_3 = tangent_3 + t_31 * dT_2;
        sideways = sideways + slope[t_26] * T_2;
        sideways_2 = sideways_2 + slope[t_28] * T_2;
        sideways_3 = sideways_3 + slope[t_30] * T_2;
        t_32 = dT_2;
        dT_2 = t_25 * dT_2 + 2.0 * T_2 - dT_before_2;
        dT_before_2 = t_32;
        t_33 = T_2;
        T_2 = t_25 * T_2 - T_before_2;
        T_before_2 = t_33;
      }
      gap_4 = point - place;
      gap_5 = point_2 - place_2;
      gap_6 = point_3 - place_3;
      inverse = 1.0 / (tangent * tangent + tangent_2 * tangent_2 + tangent_3 * tangent_3 + 1e-290);
      ahead = (gap_4 * tangent + gap_5 * tangent_2 + gap_6 * tangent_3) * inverse;
      rest = gap_4 - ahead * tangent;
      rest_2 = gap_5 - ahead * tangent_2;
      rest_3 = gap_6 - ahead * tangent_3;
      damping = 1.0 / (t_8 * sqrt(0.1 * (gap_4 * gap_4 + gap_5 * gap_5 + gap_6 * gap_6) + 0.9 * (rest * rest + rest_2 * rest_2 + rest_3 * rest_3)) + 1.0);
      next_t = t + clamp(ahead * damping, -1e+30, 1e+30);
      found = gap_4;
      found_2 = gap_5;
      found_3 = gap_6;
      found_4 = tangent;
      found_5 = tangent_2;
      found_6 = tangent_3;
      found_7 = sideways;
      found_8 = sideways_2;
      found_9 = sideways_3;
    }
    u = t;
    inverse_2 = 1.0 / (found_4 * found_4 + found_5 * found_5 + found_6 * found_6 + 1e-290);
    ahead_2 = (found * found_4 + found_2 * found_5 + found_3 * found_6) * inverse_2;
    rest_4 = found - ahead_2 * found_4;
    rest_5 = found_2 - ahead_2 * found_5;
    rest_6 = found_3 - ahead_2 * found_6;
    damping_2 = 1.0 / (t_8 * sqrt(0.1 * (found * found + found_2 * found_2 + found_3 * found_3) + 0.9 * (rest_4 * rest_4 + rest_5 * rest_5 + rest_6 * rest_6)) + 1.0);
    t_34 = fabs(u + clamp(ahead_2 * damping_2, -1e+30, 1e+30));
    share = ((t_34 < 1.0) ? (found_7 * found_4 + found_8 * found_5 + found_9 * found_6) * inverse_2 : 0.0);
    aside = ((t_34 < 1.0) ? ahead_2 : 0.0);
    t_35 = found - aside * found_4;
    t_36 = found_2 - aside * found_5;
    t_37 = found_3 - aside * found_6;
    t_38 = found_7 - share * found_4;
    t_39 = found_8 - share * found_5;
    t_40 = found_9 - share * found_6;
    inverse_3 = 1.0 / (t_38 * t_38 + t_39 * t_39 + t_40 * t_40 + 1e-290);
    ahead_3 = (t_35 * t_38 + t_36 * t_39 + t_37 * t_40) * inverse_3;
    rest_7 = t_35 - ahead_3 * t_38;
    rest_8 = t_36 - ahead_3 * t_39;
    rest_9 = t_37 - ahead_3 * t_40;
    t_41 = rest_7 * rest_7 + rest_8 * rest_8 + rest_9 * rest_9;
    damping_3 = 1.0 / (t_9 * sqrt(0.1 * (t_35 * t_35 + t_36 * t_36 + t_37 * t_37) + 0.9 * t_41) + 1.0);
    next_v = v + clamp(ahead_3 * damping_3, -1e+30, 1e+30);
    closest = found;
    closest_2 = found_2;
    closest_3 = found_3;
    closest_4 = next_v;
    closest_5 = sqrt(fmin(t_41 * inverse_3 * damping_3, 1e+60));
  }
  branch = t_4 < tile_entry_2;
  entry = u;
  entry_2 = v;
  entry_3 = closest;
  entry_4 = closest_2;
  entry_5 = closest_3;
  if (branch)
    results[14 * row] = entry;
  branch_2 = t_4 < tile_entry_2;
  if (branch_2)
    results[14 * row + 1] = entry_2;
  branch_3 = t_4 < tile_entry_2;
  if (branch_3)
    results[14 * row + 2] = entry_3;
  branch_4 = t_4 < tile_entry_2;
  if (branch_4)
    results[14 * row + 3] = entry_4;
  branch_5 = t_4 < tile_entry_2;
  if (branch_5)
    results[14 * row + 4] = entry_5;
  branch_6 = t_4 < tile_entry_2;
  entry_6 = closest_4;
  entry_7 = closest_5;
  if (branch_6)
    results[14 * row + 6] = entry_6;
  branch_7 = t_4 < tile_entry_2;
  if (branch_7)
    results[14 * row + 7] = entry_7;
  least = 1e+300;
  zero = 0.0;
  zero_2 = 0.0;
  turned_stop = 2;
  for (int turned = 0; turned <= -1 + turned_stop; ++turned)
  {
    terms = ((0 < turned) ? tile_entry_5 : tile_entry_4);
    terms_2 = ((0 < turned) ? tile_entry_4 : tile_entry_5);
    t_42 = ((0 < turned) ? 3 : t_10);
    t_43 = ((0 < turned) ? t_10 : 3);
    t_44 = convert_double(turned);
    t_45 = -t_44 + 1.0;
    own = u * t_45 + v * t_44;
    other = v * t_45 + u * t_44;
    t_46 = ((0 < turned) ? t_9 : t_8);
    t_47 = 1e+300 * t_44;
    which_stop = 3;
    for (int which = 0; which <= -1 + which_stop; ++which)
    {
      w = other + convert_double(0 < which) * (2.0 * convert_double(1 < which) - 1.0 - other);
      dT_3 = 0.0;
      dT_before_3 = 1.0;
      T_3 = 1.0;
      T_before_3 = w;
      t_48 = 2.0 * w;
      k_3_stop = terms_2;
      for (int k_3 = 0; k_3 <= -1 + k_3_stop; ++k_3)
      {
        t_49 = 2 * k_3;
        basis_2[t_49] = T_3;
        basis_2[t_49 + 1] = dT_3;
        t_50 = dT_3;
        dT_3 = t_48 * dT_3 + 2.0 * T_3 - dT_before_3;
        dT_before_3 = t_50;
        t_51 = T_3;
        T_3 = t_48 * T_3 - T_before_3;
        T_before_3 = t_51;
      }
      i_2_stop = terms;
      for (int i_2 = 0; i_2 <= -1 + i_2_stop; ++i_2)
      {
        along_4 = 0.0;
        along_5 = 0.0;
        along_6 = 0.0;
        t_52 = first_term + i_2 * t_42;
        j_2_stop = terms_2;
        for (int j_2 = 0; j_2 <= -1 + j_2_stop; ++j_2)
        {
          term_2 = t_52 + j_2 * t_43;
          t_53 = basis_2[2 * j_2];
          along_4 = along_4 + shapes[term_2] * t_53;
          along_5 = along_5 + shapes[term_2 + 1] * t_53;
          along_6 = along_6 + shapes[term_2 + 2] * t_53;
        }
        t_54 = 3 * i_2;
        line_2[t_54] = along_4;
        line_2[t_54 + 1] = along_5;
        line_2[t_54 + 2] = along_6;
      }
      t_2 = own;
      next_t_2 = own;
      found_10 = 0.0;
      found_11 = 0.0;
      found_12 = 0.0;
      found_13 = 0.0;
      found_14 = 0.0;
      found_15 = 0.0;
      look_2_stop = 2;
      for (int look_2 = 0; look_2 <= -1 + look_2_stop; ++look_2)
      {
        t_2 = clamp(next_t_2, -1.0, 1.0);
        place_4 = 0.0;
        place_5 = 0.0;
        place_6 = 0.0;
        tangent_4 = 0.0;
        tangent_5 = 0.0;
        tangent_6 = 0.0;
        dT_4 = 0.0;
        dT_before_4 = 1.0;
        T_4 = 1.0;
        T_before_4 = t_2;
        t_55 = 2.0 * t_2;
        k_4_stop = terms;
        for (int k_4 = 0; k_4 <= -1 + k_4_stop; ++k_4)
        {
          t_56 = 3 * k_4;
          t_57 = line_2[t_56];
          t_58 = line_2[t_56 + 1];
          t_59 = line_2[t_56 + 2];
          place_4 = place_4 + t_57 * T_4;
          place_5 = place_5 + t_58 * T_4;
          place_6 = place_6 + t_59 * T_4;
          tangent_4 = tangent_4 + t_57 * dT_4;
          tangent_5 = tangent_5 + t_58 * dT_4;
          tangent_6 = tangent_6 + t_59 * dT_4;
          t_60 = dT_4;
          dT_4 = t_55 * dT_4 + 2.0 * T_4 - dT_before_4;
          dT_before_4 = t_60;
          t_61 = T_4;
          T_4 = t_55 * T_4 - T_before_4;
          T_before_4 = t_61;
        }
        gap_7 = point - place_4;
        gap_8 = point_2 - place_5;
        gap_9 = point_3 - place_6;
        inverse_4 = 1.0 / (tangent_4 * tangent_4 + tangent_5 * tangent_5 + tangent_6 * tangent_6 + 1e-290);
        ahead_4 = (gap_7 * tangent_4 + gap_8 * tangent_5 + gap_9 * tangent_6) * inverse_4;
        rest_10 = gap_7 - ahead_4 * tangent_4;
        rest_11 = gap_8 - ahead_4 * tangent_5;
        rest_12 = gap_9 - ahead_4 * tangent_6;
        damping_4 = 1.0 / (t_46 * sqrt(0.1 * (gap_7 * gap_7 + gap_8 * gap_8 + gap_9 * gap_9) + 0.9 * (rest_10 * rest_10 + rest_11 * rest_11 + rest_12 * rest_12)) + 1.0);
        next_t_2 = t_2 + clamp(ahead_4 * damping_4, -1e+30, 1e+30);
        found_10 = gap_7;
        found_11 = gap_8;
        found_12 = gap_9;
        found_13 = tangent_4;
        found_14 = tangent_5;
        found_15 = tangent_6;
      }
      inverse_5 = 1.0 / (found_13 * found_13 + found_14 * found_14 + found_15 * found_15 + 1e-290);
      ahead_5 = (found_10 * found_13 + found_11 * found_14 + found_12 * found_15) * inverse_5;
      rest_13 = found_10 - ahead_5 * found_13;
      rest_14 = found_11 - ahead_5 * found_14;
      rest_15 = found_12 - ahead_5 * found_15;
      t_62 = rest_13 * rest_13 + rest_14 * rest_14 + rest_15 * rest_15;
      damping_5 = 1.0 / (t_46 * sqrt(0.1 * (found_10 * found_10 + found_11 * found_11 + found_12 * found_12) + 0.9 * t_62) + 1.0);
      imaginary = sqrt(fmin(t_62 * inverse_5 * damping_5, 1e+60));
      real = t_2 + clamp(ahead_5 * damping_5, -1e+30, 1e+30);
      t_63 = real - 1.0;
      t_64 = imaginary * imaginary;
      t_65 = real + 1.0;
      axis = 0.5 * (sqrt(t_63 * t_63 + t_64) + sqrt(t_65 * t_65 + t_64));
      t_66 = 2 * (1 < which) + 8;
      branch_8 = t_4 < tile_entry_2;
      if (branch_8)
        results[14 * row + t_66] = real;
      t_67 = t_66 + 1;
      branch_9 = t_4 < tile_entry_2;
      if (branch_9)
        results[14 * row + t_67] = imaginary;
      t_68 = least;
      zero = ((axis + t_47 < t_68) ? real : zero);
      zero_2 = ((axis + t_47 < t_68) ? imaginary : zero_2);
      least = fmin(least, axis);
    }
  }
  branch_10 = t_4 < tile_entry_2;
  entry_8 = least;
  if (branch_10)
    results[14 * row + 5] = entry_8;
  branch_11 = t_4 < tile_entry_2;
  entry_9 = zero;
  entry_10 = zero_2;
  if (branch_11)
    results[14 * row + 12] = entry_9;
  branch_12 = t_4 < tile_entry_2;
  if (branch_12)
    results[14 * row + 13] = entry_10;
}
