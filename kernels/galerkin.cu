// The values of a coarse matrix R A P on a given pattern. A warp takes a row, and each of its threads keeps sums of its
// own, which are then added in a fixed order.

#define BLOCK 256   // KernelModule.BLOCK
#define WARP 32
#define COLUMNS 16  // Of a coarse row, in one pass. Their sums fill two thirds of a block's 48 kB of shared memory.
#define ALONG 8     // Threads that read along one row of A: the shortest rows have about so many entries.

struct Csr {
  const int* starts;
  const int* indices;
  double* values;
};

// Where a column stands among rising ones, or -1.
__device__ inline int find(const int* columns, int count, int column) {
  int at = 0;
  for (int step = COLUMNS / 2; step > 0; step /= 2) {
    if (at + step < count && columns[at + step] <= column) at += step;
  }
  return columns[at] == column ? at : -1;
}

extern "C" __global__ void galerkin(int rows, Csr r, Csr a, Csr p, Csr coarse) {
  __shared__ double allSums[BLOCK / WARP][COLUMNS][WARP + 1];  // Padded, so that the final sums read different banks.
  __shared__ int allColumns[BLOCK / WARP][COLUMNS];
  const int warp = threadIdx.x / WARP, lane = threadIdx.x % WARP, row = blockIdx.x * (BLOCK / WARP) + warp;
  if (row >= rows) return;
  auto sums = allSums[warp];
  int* columns = allColumns[warp];
  for (int first = coarse.starts[row], end = coarse.starts[row + 1]; first < end; first += COLUMNS) {
    const int count = end - first < COLUMNS ? end - first : COLUMNS;
    if (lane < count) columns[lane] = coarse.indices[first + lane];
    for (int c = 0; c < count; c++) sums[c][lane] = 0;
    __syncwarp();
    for (int k = r.starts[row] + lane / ALONG, kEnd = r.starts[row + 1]; k < kEnd; k += WARP / ALONG) {
      const int i = r.indices[k];
      const double weight = r.values[k];
      for (int l = a.starts[i] + lane % ALONG, lEnd = a.starts[i + 1]; l < lEnd; l += ALONG) {
        const int j = a.indices[l];
        const double product = weight * a.values[l];
        for (int m = p.starts[j], mEnd = p.starts[j + 1]; m < mEnd; m++) {
          const int c = find(columns, count, p.indices[m]);
          if (c >= 0) sums[c][lane] += product * p.values[m];
        }
      }
    }
    __syncwarp();
    if (lane < count) {
      double sum = 0;
      for (int other = 0; other < WARP; other++) sum += sums[lane][other];
      coarse.values[first + lane] = sum;
    }
    __syncwarp();
  }
}

// Adds diffusion to a coarse or fine matrix, as Backend.upwind says. A thread takes a row.
extern "C" __global__ void upwind(int rows, Csr s, const double* skew, double share) {
  const long long row = (long long)blockIdx.x * BLOCK + threadIdx.x;
  if (row >= rows) return;
  double diffusion = 0, transport = 0;
  for (int k = s.starts[row]; k < s.starts[row + 1]; k++) diffusion += fabs(s.values[k]), transport += fabs(skew[k]);
  const double factor = share - diffusion / (2 * transport);
  for (int k = s.starts[row]; factor > 0 && k < s.starts[row + 1]; k++) {
    s.values[k] += factor * ((s.indices[k] == row ? transport : 0) - fabs(skew[k]));
  }
}
