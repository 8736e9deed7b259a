// Sums and inner products of vectors. Thread t works on entry t, so a warp reads neighbouring memory. There are no
// atomics: every sum has a fixed order.

#define BLOCK 256     // KernelModule.BLOCK
#define WARP 32
#define MAX_TERMS 64  // Backend.MAX_TERMS
#define DOT_GROUP 8   // OwnKernels.DOT_GROUP: a block has a warp for each.

struct Vectors {
  const void* at[MAX_TERMS];
};

struct Numbers {
  double at[MAX_TERMS];
};

__device__ inline long long thread() { return (long long)blockIdx.x * blockDim.x + threadIdx.x; }

// The sum of some numbers, in the first thread of the warp that calls.
__device__ inline double warpSum(const double* numbers, int count) {
  double sum = 0;
  for (int k = threadIdx.x % WARP; k < count; k += WARP) sum += numbers[k];
  for (int distance = WARP / 2; distance > 0; distance /= 2) sum += __shfl_down_sync(~0u, sum, distance);
  return sum;
}

// y = a x + b y on every so many entries. For b = 0, y is not read.
extern "C" __global__ void addBlock(int size, double a, const double* x, int xStride, double b, double* y,
                                    int yStride) {
  if (thread() >= size) return;
  const int t = (int)thread();
  y[t * yStride] = a * x[t * xStride] + (b == 0 ? 0.0 : b * y[t * yStride]);
}

// y = sum of coefficients[k] terms[k]. y may be one of the terms. Bit k of singles is set if term k holds floats.
extern "C" __global__ void combine(int size, int count, Numbers coefficients, Vectors terms, long long singles, void* y,
                                   int singleY) {
  if (thread() >= size) return;
  const int t = (int)thread();
  double sum = 0;
  for (int k = 0; k < count; k++) {
    sum += coefficients.at[k] * (singles >> k & 1 ? ((const float*)terms.at[k])[t] : ((const double*)terms.at[k])[t]);
  }
  if (singleY) {
    ((float*)y)[t] = (float)sum;
  } else {
    ((double*)y)[t] = sum;
  }
}

// partial[k][block.x] = this block's share of the weighted inner product of x with vectors[k], on every stride-th
// entry. Each block.y takes DOT_GROUP of the vectors.
extern "C" __global__ void partialDots(int size, int stride, int count, Vectors vectors, const double* weights,
                                       const double* x, double* partial) {
  __shared__ double shares[DOT_GROUP][BLOCK];
  const int first = blockIdx.y * DOT_GROUP;
  double sums[DOT_GROUP] = {};
  for (long long i = thread(); i < size; i += (long long)gridDim.x * BLOCK) {
    const long long t = i * stride;
    const double weighted = weights ? weights[t] * x[t] : x[t];
#pragma unroll
    for (int k = 0; k < DOT_GROUP; k++) {
      if (first + k < count) sums[k] += weighted * ((const double*)vectors.at[first + k])[t];
    }
  }
#pragma unroll
  for (int k = 0; k < DOT_GROUP; k++) shares[k][threadIdx.x] = sums[k];
  __syncthreads();
  const int k = threadIdx.x / WARP;
  if (first + k >= count) return;
  const double sum = warpSum(shares[k], BLOCK);
  if (threadIdx.x % WARP == 0) partial[(first + k) * gridDim.x + blockIdx.x] = sum;
}

// sums[k] = sum over the blocks of partial[k][block], with a warp for each k.
extern "C" __global__ void finishDots(int threads, int blocks, const double* partial, double* sums) {
  if (thread() >= threads) return;
  const int k = (int)thread() / WARP;
  const double sum = warpSum(partial + k * blocks, blocks);
  if (threadIdx.x % WARP == 0) sums[k] = sum;
}
