// results (+)= A values, for a sparse A in blocks and several columns of values. Each work-item takes one result.
//
// sizes        int[9]: the number of results; of columns; a block's height and width; the first of the values and
//              the step between them, in doubles; the same for the results; and 1 to add to the results, or 0
// starts       int[block rows + 1]: the first block of each row
// places       int[blocks]: the column of each block, counted in blocks
// entries      double[blocks][height][width], or [blocks][height][width][2] if all numbers are complex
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
#define LOOPY_DEFINE_FLOOR_DIV(SUFFIX, TYPE) \
    static inline TYPE loopy_floor_div_##SUFFIX(TYPE a, TYPE b) \
    { \
        if ((a<0) != (b<0)) \
            a = a - (b + (b<0) - (b>=0)); \
        return a/b; \
    }
LOOPY_CALL_WITH_INTEGER_TYPES(LOOPY_DEFINE_FLOOR_DIV)
#undef LOOPY_DEFINE_FLOOR_DIV
#undef LOOPY_CALL_WITH_INTEGER_TYPES

__kernel void __attribute__ ((reqd_work_group_size(32, 1, 1))) sparse_product(int const tile_count, __global int const *__restrict__ sizes, __global int const *__restrict__ starts, __global int const *__restrict__ places, __global double const *__restrict__ entries, __global double const *__restrict__ values, __global double *__restrict__ results)
{
  int block_row;
  int column;
  int entry;
  int first;
  int own;
  int place;
  int row;
  int stop;
  double total0;
  double total1;
  int value;
  int width;

  own = ((lid(0) + gid(0) * 32 < sizes[0]) ? lid(0) + gid(0) * 32 : 0);
  row = loopy_floor_div_int32(own, sizes[1]);
  column = own + -1 * row * sizes[1];
  block_row = loopy_floor_div_int32(row, sizes[2]);
  first = starts[block_row];
  stop = starts[1 + block_row];
  width = sizes[3];
  place = sizes[6] + own * sizes[7];
  total0 = ((sizes[8] > 0 && lid(0) + gid(0) * 32 < sizes[0]) ? results[place] : (double) (0.0));
  total1 = ((sizes[8] > 0 && lid(0) + gid(0) * 32 < sizes[0]) ? results[1 + place] : (double) (0.0));
  for (int block = first; block <= -1 + stop; ++block)
    if (-1 + width >= 0)
      for (int j = 0; j <= -1 + width; ++j)
      {
        entry = (block * sizes[2] + row + -1 * block_row * sizes[2]) * width + j;
        value = sizes[4] + ((places[block] * width + j) * sizes[1] + column) * sizes[5];
        total0 = total0 + entries[2 * entry] * values[value] + -1.0 * entries[1 + 2 * entry] * values[1 + value];
        total1 = total1 + entries[2 * entry] * values[1 + value] + entries[1 + 2 * entry] * values[value];
      }
  if (lid(0) + gid(0) * 32 < sizes[0])
  {
    results[place] = total0;
    results[1 + place] = total1;
  }
}
