// Many small products. Each work-group multiplies 4 rows of values by a strip of one matrix.
//
// tasks        int[tile_count][12]: where the matrix's rows start in `offsets`, and how many there
//              are; the same for the strip's columns; then where each row starts in `values`, and in `results`
// offsets      int[]: the place of an entry in `entries` is the offset of its row plus that of its column
//
// Written by qbxgen through loopy; do not edit.
#define lid(N) ((int) get_local_id(N))
#define gid(N) ((int) get_group_id(N))
#if __OPENCL_C_VERSION__ < 120
#pragma OPENCL EXTENSION cl_khr_fp64: enable
#endif
#define LOOPY_CALL_WITH_INTEGER_TYPES(MACRO_NAME) \
    MACRO_NAME(int8, char) \
    MACRO_NAME(int16, short) \
    MACRO_NAME(int32, int) \
    MACRO_NAME(int64, long)
#define LOOPY_DEFINE_FLOOR_DIV_POS_B(SUFFIX, TYPE) \
    static inline TYPE loopy_floor_div_pos_b_##SUFFIX(TYPE a, TYPE b) \
    { \
        if (a<0) \
            a = a - (b-1); \
        return a/b; \
    }
LOOPY_CALL_WITH_INTEGER_TYPES(LOOPY_DEFINE_FLOOR_DIV_POS_B)
#undef LOOPY_DEFINE_FLOOR_DIV_POS_B
#undef LOOPY_CALL_WITH_INTEGER_TYPES

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) dense_products(int const tile_count, __global int const *__restrict__ tasks, __global int const *__restrict__ offsets, __global double const *__restrict__ entries, __global double const *__restrict__ values, __global double *__restrict__ results)
{
  double acc_batch_k[4];
  int batches;
  __local double staged[4 * 32];
  int strip;
  double total[4];

  strip = offsets[tasks[2 + 12 * gid(0)] + ((lid(0) < tasks[3 + 12 * gid(0)]) ? lid(0) : 0)];
  batches = loopy_floor_div_pos_b_int32(tasks[1 + 12 * gid(0)] + 31, 32);
  acc_batch_k[0] = (double) (0.0);
  acc_batch_k[1] = (double) (0.0);
  acc_batch_k[2] = (double) (0.0);
  acc_batch_k[3] = (double) (0.0);
  for (int batch = 0; batch <= -1 + batches; ++batch)
  {
    barrier(CLK_LOCAL_MEM_FENCE) /* for staged (value rev-depends on insn_1_batch_k_update) */;
    staged[lid(0)] = ((32 * batch + lid(0) < tasks[1 + 12 * gid(0)]) ? values[tasks[4 + 12 * gid(0)] + 32 * batch + lid(0)] : (double) (0.0));
    staged[32 + lid(0)] = ((32 * batch + lid(0) < tasks[1 + 12 * gid(0)]) ? values[tasks[4 + 12 * gid(0) + 1] + 32 * batch + lid(0)] : (double) (0.0));
    staged[32 * 2 + lid(0)] = ((32 * batch + lid(0) < tasks[1 + 12 * gid(0)]) ? values[tasks[4 + 12 * gid(0) + 2] + 32 * batch + lid(0)] : (double) (0.0));
    staged[32 * 3 + lid(0)] = ((32 * batch + lid(0) < tasks[1 + 12 * gid(0)]) ? values[tasks[4 + 12 * gid(0) + 3] + 32 * batch + lid(0)] : (double) (0.0));
    barrier(CLK_LOCAL_MEM_FENCE) /* for staged (insn_1_batch_k_update depends on value) */;
    for (int k = 0; k <= 31; ++k)
    {
      acc_batch_k[0] = acc_batch_k[0] + staged[k] * entries[strip + offsets[tasks[12 * gid(0)] + ((32 * batch + k < tasks[1 + 12 * gid(0)]) ? 32 * batch + k : 0)]];
      acc_batch_k[1] = acc_batch_k[1] + staged[32 + k] * entries[strip + offsets[tasks[12 * gid(0)] + ((32 * batch + k < tasks[1 + 12 * gid(0)]) ? 32 * batch + k : 0)]];
      acc_batch_k[2] = acc_batch_k[2] + staged[64 + k] * entries[strip + offsets[tasks[12 * gid(0)] + ((32 * batch + k < tasks[1 + 12 * gid(0)]) ? 32 * batch + k : 0)]];
      acc_batch_k[3] = acc_batch_k[3] + staged[96 + k] * entries[strip + offsets[tasks[12 * gid(0)] + ((32 * batch + k < tasks[1 + 12 * gid(0)]) ? 32 * batch + k : 0)]];
    }
  }
  total[0] = acc_batch_k[0];
  if (lid(0) < tasks[3 + 12 * gid(0)])
    results[tasks[8 + 12 * gid(0)] + lid(0)] = total[0];
  total[1] = acc_batch_k[1];
  if (lid(0) < tasks[3 + 12 * gid(0)])
    results[tasks[8 + 12 * gid(0) + 1] + lid(0)] = total[1];
  total[2] = acc_batch_k[2];
  if (lid(0) < tasks[3 + 12 * gid(0)])
    results[tasks[8 + 12 * gid(0) + 2] + lid(0)] = total[2];
  total[3] = acc_batch_k[3];
  if (lid(0) < tasks[3 + 12 * gid(0)])
    results[tasks[8 + 12 * gid(0) + 3] + lid(0)] = total[3];
}
