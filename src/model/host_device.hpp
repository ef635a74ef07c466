#pragma once

// Marks a function that the CPU and the GPU engines both compile.
#ifdef __CUDACC__
#define ACTIVEDISKS_SHARED __host__ __device__ __forceinline__
#else
#define ACTIVEDISKS_SHARED [[gnu::always_inline]] inline
#endif
