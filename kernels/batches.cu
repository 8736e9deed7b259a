// A problem's data at the quadrature points of a batch of cells, and sums over the threads that share a cell. Follows
// elements.cu.

#define BLOCK 256  // KernelModule.BLOCK

enum Row { OBSERVED, PRIOR, CONTROLLED, FORCE, TARGET = FORCE + DIM, ROWS = TARGET + DIM };  // CellData

// CudaSamples fills it by these names.
struct Batch {
  long long first;            // Its first cell.
  long long size;             // Its number of cells.
  long long points;           // The rule on cells.
  const double* weights;
  const double* barycentric;  // [k][point]
  double* data;               // [Row][cell of the batch][point]
};

// A row's values on cell k of the batch.
__device__ inline double* rowOf(const Batch& batch, int row, long long k) {
  return batch.data + (row * batch.size + k) * batch.points;
}

// Adds N values over each group of `lanes` neighbouring threads, in a fixed order, and writes the first `wanted` sums
// of a group to its `sums`. lanes divides BLOCK. All threads of the block must call it, once.
template <int N>
__device__ inline void sumOverLanes(const double (&values)[N], int lanes, int wanted, double* sums) {
  __shared__ double shares[N][BLOCK + 1];  // Padded, so that the sums read different banks.
  for (int k = 0; k < N; k++) shares[k][threadIdx.x] = values[k];
  __syncthreads();
  const int lane = threadIdx.x % lanes;
  for (int k = lane; k < wanted; k += lanes) {
    double sum = 0;
    for (int other = 0; other < lanes; other++) sum += shares[k][threadIdx.x - lane + other];
    sums[k] = sum;
  }
}
