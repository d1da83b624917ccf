// 8 chains of x -> x*start + 1 for each start, to time a device
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) speed_probe(int const tile_count, int const steps, __global double const *__restrict__ starts, __global double *__restrict__ results)
{
  int branch;
  double chain;
  double chain_2;
  double chain_3;
  double chain_4;
  double chain_5;
  double chain_6;
  double chain_7;
  double chain_8;
  double entry;
  int first;
  int row;
  double start;
  int step_stop;
  int stop;
  int t;

  first = 32 * gid(0);
  stop = first + 32;
  t = first + lid(0);
  row = min(t, stop - 1);
  start = starts[row];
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
  branch = t < stop;
  if (branch)
    results[row] = entry;
}
