// The kernels of the Krylov methods and of multigrid. A matrix applies to `width` interleaved vectors. Thread t works
// on entry t, so loads and stores of vectors are coalesced. There are no atomics: every sum has a fixed order.

#define BLOCK 256      // KernelModule.BLOCK
#define MAX_TERMS 64   // Backend.MAX_TERMS
#define DOT_GROUP 8    // CudaBackend.DOT_GROUP

struct Csr {
  const int* starts;
  const int* indices;
  const double* values;
};

struct Vectors {
  const double* at[MAX_TERMS];
};

struct Numbers {
  double at[MAX_TERMS];
};

__device__ inline long long thread() { return (long long)blockIdx.x * blockDim.x + threadIdx.x; }

// Entry t of A x.
__device__ inline double rowTimes(const Csr& a, const double* x, int width, int t) {
  const int row = t / width, slot = t % width;
  double sum = 0;
  for (int k = a.starts[row], end = a.starts[row + 1]; k < end; k++) sum += a.values[k] * x[a.indices[k] * width + slot];
  return sum;
}

// y = b + factor A x. A null b is zero, and y may be b.
extern "C" __global__ void multiply(int size, int width, Csr a, double factor, const double* x, const double* b,
                                    double* y) {
  if (thread() >= size) return;
  const int t = (int)thread();
  y[t] = (b ? b[t] : 0.0) + factor * rowTimes(a, x, width, t);
}

// y = x + momentum (x - previous) + step D^-1 (b - A x). A null previous is zero, and y may be previous.
extern "C" __global__ void relax(int size, int width, Csr a, const double* inverseDiagonal, double momentum, double step,
                                 const double* b, const double* x, const double* previous, double* y) {
  if (thread() >= size) return;
  const int t = (int)thread();
  const double residual = b[t] - rowTimes(a, x, width, t);
  y[t] = x[t] + momentum * (x[t] - (previous ? previous[t] : 0.0)) + step * inverseDiagonal[t / width] * residual;
}

// y = free [A 0; -M A] x on each two vectors. M has the pattern of A.
extern "C" __global__ void multiplyCoupled(int size, int width, Csr a, const double* mass, const double* free,
                                           const double* x, double* y) {
  if (thread() >= size) return;
  const int t = (int)thread(), row = t / width, slot = t % width;
  const double coupled = slot % 2;
  double sum = 0;
  for (int k = a.starts[row], end = a.starts[row + 1]; k < end; k++) {
    const double* column = x + a.indices[k] * width;
    sum += a.values[k] * column[slot] - coupled * mass[k] * column[slot & ~1];
  }
  y[t] = free[row] * sum;
}

// y = keep x + older z + step T (r + D x), where T (s, t) = (H s, H (t + m H s)) on the pairs (s, t) of a row. rows has
// D, m and H, of order 2 or 3. A null r or z is zero, and y may be any of them, so a thread takes a whole row.
extern "C" __global__ void relaxRows(int count, int order, const double* rows, double keep, double older, double step,
                                     const double* r, const double* x, const double* z, double* y) {
  if (thread() >= count) return;
  const double* row = rows + thread() * (2 + order * order);
  double solved[3] = {};
  for (int lane = 0; lane < 2; lane++) {
    const int first = 2 * order * (int)thread() + lane;
    double load[3] = {};
#pragma unroll
    for (int c = 0; c < 3; c++) {
      if (c < order) load[c] = (r ? r[first + 2 * c] : 0.0) + row[0] * x[first + 2 * c] + row[1] * solved[c];
    }
#pragma unroll
    for (int c = 0; c < 3; c++) {
      if (c >= order) continue;
      const double* h = row + 2 + c * order;
      const int t = first + 2 * c;
      solved[c] = h[0] * load[0] + h[1] * load[1] + (order == 3 ? h[2] * load[2] : 0.0);
      y[t] = keep * x[t] + (z ? older * z[t] : 0.0) + step * solved[c];
    }
  }
}

// y = factor D x.
extern "C" __global__ void scaleRows(int size, int width, double factor, const double* diagonal, const double* x,
                                     double* y) {
  if (thread() >= size) return;
  const int t = (int)thread();
  y[t] = factor * diagonal[t / width] * x[t];
}

// y = a x + b y on every so many entries. For b = 0, y is not read.
extern "C" __global__ void addBlock(int size, double a, const double* x, int xStride, double b, double* y, int yStride) {
  if (thread() >= size) return;
  const int t = (int)thread();
  y[t * yStride] = a * x[t * xStride] + (b == 0 ? 0.0 : b * y[t * yStride]);
}

// y = sum of coefficients[k] terms[k]. y may be one of the terms.
extern "C" __global__ void combine(int size, int count, Numbers coefficients, Vectors terms, double* y) {
  if (thread() >= size) return;
  const int t = (int)thread();
  double sum = 0;
  for (int k = 0; k < count; k++) sum += coefficients.at[k] * terms.at[k][t];
  y[t] = sum;
}

// partial[block.x][k] = this block's share of the weighted inner product of x with vectors[k], on every stride-th
// entry. Each block.y takes DOT_GROUP of the vectors.
extern "C" __global__ void partialDots(int size, int stride, int count, Vectors vectors, const double* weights,
                                       const double* x, double* partial) {
  __shared__ double shares[DOT_GROUP][BLOCK + 1];  // Padded, so that the final sums read different banks.
  const int first = blockIdx.y * DOT_GROUP;
  double sums[DOT_GROUP] = {};
  for (long long i = thread(); i < size; i += (long long)gridDim.x * BLOCK) {
    const long long t = i * stride;
    const double weighted = weights ? weights[t] * x[t] : x[t];
#pragma unroll
    for (int k = 0; k < DOT_GROUP; k++) {
      if (first + k < count) sums[k] += weighted * vectors.at[first + k][t];
    }
  }
#pragma unroll
  for (int k = 0; k < DOT_GROUP; k++) shares[k][threadIdx.x] = sums[k];
  __syncthreads();
  const int k = threadIdx.x;
  if (k < DOT_GROUP && first + k < count) {
    double sum = 0;
    for (int t = 0; t < BLOCK; t++) sum += shares[k][t];
    partial[blockIdx.x * count + first + k] = sum;
  }
}

// sums[j] = sum over the blocks of partial[block][j].
extern "C" __global__ void finishDots(int size, int blocks, const double* partial, double* sums) {
  if (thread() >= size) return;
  const int t = (int)thread();
  double sum = 0;
  for (int block = 0; block < blocks; block++) sum += partial[block * size + t];
  sums[t] = sum;
}
