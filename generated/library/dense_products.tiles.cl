// Many small products. Each work-group multiplies 8 rows of values by a strip of one matrix.
//
// tasks        int[tile_count][20]: where the matrix's rows start in `offsets`, and how many there
//              are; the same for the strip's columns; then where each row starts in `values`, and in `results`
// offsets      int[]: the place of an entry in `entries` is the offset of its row plus that of its column
//
// Written by qbxgen through loopy; do not edit.
#define lid(N) ((int) get_local_id(N))
#define gid(N) ((int) get_group_id(N))
#if __OPENCL_C_VERSION__ < 120
#pragma OPENCL EXTENSION cl_khr_fp64: enable
#endif

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) dense_products(int const tile_count, __global int const *__restrict__ tasks, __global int const *__restrict__ offsets, __global double const *__restrict__ entries, __global double const *__restrict__ values, __global double *__restrict__ results)
{
  double acc_batch_k[8];
  int batches;
  __local double staged[8 * 32];
  int strip;
  double total[8];

  strip = offsets[tasks[2 + 20 * gid(0)] + ((lid(0) < tasks[3 + 20 * gid(0)]) ? lid(0) : 0)];
  batches = tasks[1 + 20 * gid(0)] + 31 >> 5;
  acc_batch_k[0] = (double) (0.0);
  acc_batch_k[1] = (double) (0.0);
  acc_batch_k[2] = (double) (0.0);
  acc_batch_k[3] = (double) (0.0);
  acc_batch_k[4] = (double) (0.0);
  acc_batch_k[5] = (double) (0.0);
  acc_batch_k[6] = (double) (0.0);
  acc_batch_k[7] = (double) (0.0);
  for (int batch = 0; batch <= -1 + batches; ++batch)
  {
    barrier(CLK_LOCAL_MEM_FENCE) /* for staged (value rev-depends on insn_1_batch_k_update) */;
    staged[lid(0)] = ((32 * batch + lid(0) < tasks[1 + 20 * gid(0)]) ? values[tasks[4 + 20 * gid(0)] + 32 * batch + lid(0)] : (double) (0.0));
    staged[32 + lid(0)] = ((32 * batch + lid(0) < tasks[1 + 20 * gid(0)]) ? values[tasks[4 + 20 * gid(0) + 1] + 32 * batch + lid(0)] : (double) (0.0));
    staged[32 * 2 + lid(0)] = ((32 * batch + lid(0) < tasks[1 + 20 * gid(0)]) ? values[tasks[4 + 20 * gid(0) + 2] + 32 * batch + lid(0)] : (double) (0.0));
    staged[32 * 3 + lid(0)] = ((32 * batch + lid(0) < tasks[1 + 20 * gid(0)]) ? values[tasks[4 + 20 * gid(0) + 3] + 32 * batch + lid(0)] : (double) (0.0));
    staged[32 * 4 + lid(0)] = ((32 * batch + lid(0) < tasks[1 + 20 * gid(0)]) ? values[tasks[4 + 20 * gid(0) + 4] + 32 * batch + lid(0)] : (double) (0.0));
    staged[32 * 5 + lid(0)] = ((32 * batch + lid(0) < tasks[1 + 20 * gid(0)]) ? values[tasks[4 + 20 * gid(0) + 5] + 32 * batch + lid(0)] : (double) (0.0));
    staged[32 * 6 + lid(0)] = ((32 * batch + lid(0) < tasks[1 + 20 * gid(0)]) ? values[tasks[4 + 20 * gid(0) + 6] + 32 * batch + lid(0)] : (double) (0.0));
    staged[32 * 7 + lid(0)] = ((32 * batch + lid(0) < tasks[1 + 20 * gid(0)]) ? values[tasks[4 + 20 * gid(0) + 7] + 32 * batch + lid(0)] : (double) (0.0));
    barrier(CLK_LOCAL_MEM_FENCE) /* for staged (insn_1_batch_k_update depends on value) */;
    for (int k = 0; k <= 31; ++k)
    {
      acc_batch_k[0] = acc_batch_k[0] + staged[k] * entries[strip + offsets[tasks[20 * gid(0)] + ((32 * batch + k < tasks[1 + 20 * gid(0)]) ? 32 * batch + k : 0)]];
      acc_batch_k[1] = acc_batch_k[1] + staged[32 + k] * entries[strip + offsets[tasks[20 * gid(0)] + ((32 * batch + k < tasks[1 + 20 * gid(0)]) ? 32 * batch + k : 0)]];
      acc_batch_k[2] = acc_batch_k[2] + staged[64 + k] * entries[strip + offsets[tasks[20 * gid(0)] + ((32 * batch + k < tasks[1 + 20 * gid(0)]) ? 32 * batch + k : 0)]];
      acc_batch_k[3] = acc_batch_k[3] + staged[96 + k] * entries[strip + offsets[tasks[20 * gid(0)] + ((32 * batch + k < tasks[1 + 20 * gid(0)]) ? 32 * batch + k : 0)]];
      acc_batch_k[4] = acc_batch_k[4] + staged[128 + k] * entries[strip + offsets[tasks[20 * gid(0)] + ((32 * batch + k < tasks[1 + 20 * gid(0)]) ? 32 * batch + k : 0)]];
      acc_batch_k[5] = acc_batch_k[5] + staged[160 + k] * entries[strip + offsets[tasks[20 * gid(0)] + ((32 * batch + k < tasks[1 + 20 * gid(0)]) ? 32 * batch + k : 0)]];
      acc_batch_k[6] = acc_batch_k[6] + staged[192 + k] * entries[strip + offsets[tasks[20 * gid(0)] + ((32 * batch + k < tasks[1 + 20 * gid(0)]) ? 32 * batch + k : 0)]];
      acc_batch_k[7] = acc_batch_k[7] + staged[224 + k] * entries[strip + offsets[tasks[20 * gid(0)] + ((32 * batch + k < tasks[1 + 20 * gid(0)]) ? 32 * batch + k : 0)]];
    }
  }
  total[0] = acc_batch_k[0];
  if (lid(0) < tasks[3 + 20 * gid(0)])
    results[tasks[12 + 20 * gid(0)] + lid(0)] = total[0];
  total[1] = acc_batch_k[1];
  if (lid(0) < tasks[3 + 20 * gid(0)])
    results[tasks[12 + 20 * gid(0) + 1] + lid(0)] = total[1];
  total[2] = acc_batch_k[2];
  if (lid(0) < tasks[3 + 20 * gid(0)])
    results[tasks[12 + 20 * gid(0) + 2] + lid(0)] = total[2];
  total[3] = acc_batch_k[3];
  if (lid(0) < tasks[3 + 20 * gid(0)])
    results[tasks[12 + 20 * gid(0) + 3] + lid(0)] = total[3];
  total[4] = acc_batch_k[4];
  if (lid(0) < tasks[3 + 20 * gid(0)])
    results[tasks[12 + 20 * gid(0) + 4] + lid(0)] = total[4];
  total[5] = acc_batch_k[5];
  if (lid(0) < tasks[3 + 20 * gid(0)])
    results[tasks[12 + 20 * gid(0) + 5] + lid(0)] = total[5];
  total[6] = acc_batch_k[6];
  if (lid(0) < tasks[3 + 20 * gid(0)])
    results[tasks[12 + 20 * gid(0) + 6] + lid(0)] = total[6];
  total[7] = acc_batch_k[7];
  if (lid(0) < tasks[3 + 20 * gid(0)])
    results[tasks[12 + 20 * gid(0) + 7] + lid(0)] = total[7];
}
