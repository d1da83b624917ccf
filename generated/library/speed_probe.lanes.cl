// 8 chains of x -> x*start + 1 for each start, to time a device
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((vec_type_hint(double8))) __attribute__ ((reqd_work_group_size(1, 1, 1))) speed_probe(int const tile_count, int const steps, __global double const *__restrict__ starts, __global double *__restrict__ results)
{
  double8 chain;
  double8 chain_2;
  double8 chain_3;
  double8 chain_4;
  double8 chain_5;
  double8 chain_6;
  double8 chain_7;
  double8 chain_8;
  double8 entry;
  int first;
  int row;
  int row_2;
  int row_3;
  int row_4;
  int row_5;
  int row_6;
  int row_7;
  int row_8;
  double8 start;
  int step_stop;
  int stop;
  int t;

  first = 8 * gid(0);
  stop = first + 8;
  t = stop - 1;
  row = min(first, t);
  row_2 = min(first + 1, t);
  row_3 = min(first + 2, t);
  row_4 = min(first + 3, t);
  row_5 = min(first + 4, t);
  row_6 = min(first + 5, t);
  row_7 = min(first + 6, t);
  row_8 = min(first + 7, t);
  start = (double8)(starts[row], starts[row_2], starts[row_3], starts[row_4], starts[row_5], starts[row_6], starts[row_7], starts[row_8]);
  chain = start;
  chain_2 = start + 1.0;
  chain_3 = start + 2.0;
  chain_4 = start + 3.0;
  chain_5 = start + 4.0;
  chain_6 = start + 5.0;
  chain_7 = start + 6.0;
  chain_8 = start + 7.0;
  step_stop = steps;
  for (int step = 0; step <= -1 + step_stop; ++step)
  {
    chain = chain * start + 1.0;
    chain_2 = chain_2 * start + 1.0;
    chain_3 = chain_3 * start + 1.0;
    chain_4 = chain_4 * start + 1.0;
    chain_5 = chain_5 * start + 1.0;
    chain_6 = chain_6 * start + 1.0;
    chain_7 = chain_7 * start + 1.0;
    chain_8 = chain_8 * start + 1.0;
  }
  entry = chain + chain_2 + chain_3 + chain_4 + chain_5 + chain_6 + chain_7 + chain_8;
  results[row] = entry.s0;
  results[row_2] = entry.s1;
  results[row_3] = entry.s2;
  results[row_4] = entry.s3;
  results[row_5] = entry.s4;
  results[row_6] = entry.s5;
  results[row_7] = entry.s6;
  results[row_8] = entry.s7;
}
