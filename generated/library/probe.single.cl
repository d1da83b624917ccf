// results[0] = x*x + 1, to show that a device builds and runs code
//
// Written by qbxgen through loopy; do not edit.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define gid(axis) ((int) get_group_id(axis))
#define lid(axis) ((int) get_local_id(axis))

__kernel void __attribute__ ((reqd_work_group_size(1, 1, 1))) probe(int const tile_count, double const x, __global double *__restrict__ results)
{
  results[0] = x * x + 1.0;
}
