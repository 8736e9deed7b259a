// The kernels that work row by row on `width` interleaved vectors. The file is compiled for each precision, with SINGLE
// 0 or 1. A block takes consecutive rows and first copies their numbers to shared memory, so that a warp reads
// neighbouring memory whatever the rows' lengths. There are no atomics: every sum has a fixed order.

#define BLOCK 256  // KernelModule.BLOCK
#define TILE 1024  // The entries that a block holds at once. Its rows have fewer on average: see DeviceMatrix.Pattern.
#define ALIGNED 8  // Indices in a sector of 32 bytes.

#if SINGLE
typedef float Real;
#else
typedef double Real;
#endif

// Compressed rows. A row has `lanes` threads for each of the vectors, and they take its entries in turn.
struct Csr {
  const int* starts;
  const int* indices;
  const Real* values;
  int rows;
  int width;
  int lanes;
  int rowsPerBlock;
};

// The result for entry t of the vectors. A thread that has none gets t = -1.
struct RowSum {
  int t;
  Real sum;
};

__device__ inline long long thread() { return (long long)blockIdx.x * blockDim.x + threadIdx.x; }

__device__ inline int least(int a, int b) { return a < b ? a : b; }

// The sums over this block's rows of value * operand(value, index in the vectors). If COUPLED, each odd vector loses
// the sum of the even one before it with the second values. All threads of the block must call.
template <bool COUPLED, class Operand>
__device__ inline RowSum sumRows(const Csr& a, const Real* secondValues, Operand operand) {
  __shared__ int columns[TILE];
  __shared__ Real values[TILE], seconds[COUPLED ? TILE : 1], shares[BLOCK];
  const int me = threadIdx.x, perRow = a.lanes * a.width, row = me / perRow, lane = me % perRow / a.width;
  const int slot = me - row * perRow - lane * a.width;
  const int firstRow = blockIdx.x * a.rowsPerBlock, rows = least(a.rowsPerBlock, a.rows - firstRow);
  // Entries count from the start of a sector, so that no warp's copy straddles one.
  const int first = a.starts[firstRow], base = first / ALIGNED * ALIGNED, total = a.starts[firstRow + rows] - base;
  int k = row < rows ? a.starts[firstRow + row] - base + lane : 0;
  const int end = row < rows ? a.starts[firstRow + row + 1] - base : 0;
  Real sum = 0, second = 0;
  for (int done = 0; done < total; done += TILE) {
    if (done > 0) __syncthreads();
    for (int j = me; j < least(TILE, total - done); j += BLOCK) {
      if (base + done + j < first) continue;
      columns[j] = a.indices[base + done + j];
      values[j] = a.values[base + done + j];
      if (COUPLED) seconds[j] = secondValues[base + done + j];
    }
    __syncthreads();
    for (const int stop = least(end, done + TILE); k < stop; k += a.lanes) {
      const Real value = values[k - done], factor = operand(value, columns[k - done] * a.width + slot);
      sum += value * factor;
      if (COUPLED) second += seconds[k - done] * factor;
    }
  }
  if (COUPLED) {
    const Real partners = __shfl_xor_sync(~0u, second, 1);
    if (slot % 2) sum -= partners;
  }
  if (a.lanes > 1) {
    // The block's first threads take the results, so that they too read and write neighbouring entries.
    shares[me] = sum;
    __syncthreads();
    if (me < rows * a.width) {
      const Real* share = shares + me / a.width * perRow + me % a.width;
      sum = share[0];
      for (int other = 1; other < a.lanes; other++) sum += share[other * a.width];
    }
  }
  return {me < rows * a.width ? firstRow * a.width + me : -1, sum};
}

template <bool COUPLED = false>
__device__ inline RowSum times(const Csr& a, const Real* x, const Real* secondValues = nullptr) {
  return sumRows<COUPLED>(a, secondValues, [=](Real, int at) { return x[at]; });
}

// y = b + factor A x. A null b is zero, and y may be b.
extern "C" __global__ void multiply(Csr a, Real factor, const Real* x, const Real* b, Real* y) {
  const auto [t, sum] = times(a, x);
  if (t >= 0) y[t] = (b ? b[t] : 0) + factor * sum;
}

// y = x + momentum (x - previous) + step D^-1 (b - A x). A null previous is zero, and y may be previous.
extern "C" __global__ void relax(Csr a, const Real* inverseDiagonal, Real momentum, Real step, const Real* b,
                                 const Real* x, const Real* previous, Real* y) {
  const auto [t, sum] = times(a, x);
  if (t < 0) return;
  const Real own = x[t];
  y[t] = own + momentum * (own - (previous ? previous[t] : 0)) + step * inverseDiagonal[t / a.width] * (b[t] - sum);
}

// y = free [A 0; -M A] x on each two vectors. M has the pattern of A.
extern "C" __global__ void multiplyCoupled(Csr a, const Real* mass, const Real* free, const Real* x, Real* y) {
  const auto [t, sum] = times<true>(a, x, mass);
  if (t >= 0) y[t] = free[t / a.width] * sum;
}

// inverse = free / the absolute row sums, for a width of one. A null free is one.
extern "C" __global__ void inverseRowSums(Csr a, const Real* free, Real* inverse) {
  const auto [t, sum] = sumRows<false>(a, nullptr, [](Real value, int) { return value < 0 ? Real(-1) : Real(1); });
  if (t < 0) return;
  const Real above = free ? free[t] : 1;
  inverse[t] = above == 0 ? 0 : above / sum;
}

// y = factor D x.
extern "C" __global__ void scaleRows(int size, int width, Real factor, const Real* diagonal, const Real* x, Real* y) {
  if (thread() >= size) return;
  const int t = (int)thread();
  y[t] = factor * diagonal[t / width] * x[t];
}

// Where an entry of a symmetric matrix of order 2 or 3 stands: the diagonal first, and then xy, xz and yz.
__device__ inline int symmetric(int order, int i, int j) { return i == j ? i : order + i + j - 1; }

// y = keep x + older z + step T (r + D x), where T (s, t) = (P s - U t, P t + L s) on the pairs (s, t) of a row.
// numbers has D and the symmetric P, L and U for each row. A null r or z is zero, and y may be any of them. With one
// field a row has s alone, and its numbers are up to 19/3 times as many as its entries.
extern "C" __global__ void relaxRows(int count, int order, int fields, const Real* numbers, Real keep, Real older,
                                     Real step, const Real* r, const Real* x, const Real* z, Real* y) {
  __shared__ Real staged[BLOCK / 3 * 19], rests[BLOCK], own[BLOCK];
  const int me = threadIdx.x, width = fields * order, size = order * (order + 1) / 2, perRow = 1 + 3 * size;
  const int firstRow = blockIdx.x * (BLOCK / width), rows = least(BLOCK / width, count - firstRow);
  const int t = firstRow * width + me;
  for (int j = me; j < rows * perRow; j += BLOCK) staged[j] = numbers[(long long)firstRow * perRow + j];
  if (me < rows * width) rests[me] = r ? r[t] : 0, own[me] = x[t];
  __syncthreads();
  if (me >= rows * width) return;
  const int first = me / width * width, lane = me % fields;
  const Real* row = staged + me / width * perRow;
  const auto load = [=](int at) { return rests[first + at] + row[0] * own[first + at]; };
  Real solved = 0;
  for (int c = 0; c < order; c++) {
    const Real* entry = row + 1 + symmetric(order, (me - first) / fields, c);
    solved += entry[0] * load(fields * c + lane);
    if (fields > 1) solved += lane ? entry[size] * load(2 * c) : -entry[2 * size] * load(2 * c + 1);
  }
  y[t] = keep * own[me] + (z ? older * z[t] : 0) + step * solved;
}

__device__ inline void multiplyThree(const double a[3][3], const double b[3][3], double product[3][3]) {
#pragma unroll
  for (int k = 0; k < 9; k++) {
    product[k / 3][k % 3] = a[k / 3][0] * b[0][k % 3] + a[k / 3][1] * b[1][k % 3] + a[k / 3][2] * b[2][k % 3];
  }
}

// In place, by Gauss and Jordan's elimination.
__device__ inline void invertThree(double a[3][3]) {
#pragma unroll
  for (int k = 0; k < 3; k++) {
    const double inverse = 1 / a[k][k];
    a[k][k] = 1;
#pragma unroll
    for (int j = 0; j < 3; j++) a[k][j] *= inverse;
#pragma unroll
    for (int i = 0; i < 3; i++) {
      if (i == k) continue;
      const double factor = a[i][k];
      a[i][k] = 0;
#pragma unroll
      for (int j = 0; j < 3; j++) a[i][j] -= factor * a[k][j];
    }
  }
}

// The numbers of relaxRows from m and G in a row of the shift. Where D^-1 is positive, T inverts
// [D + diagonal G, upper G^2/m; -m, D + diagonal G], and elsewhere all is zero. For a null D^-1, D is 1 and P is G.
// With g = G/D, E = 1 + diagonal g and Q = (E^2 + upper g^2)^-1: P = Q E/D, L = m Q/D^2 and U = upper Q g^2/m.
// A thread takes a row, and pads order 2 with zeros.
extern "C" __global__ void shiftRows(int count, int order, const double* inverseDiagonal, const double* shift,
                                     double diagonal, double upper, Real* numbers) {
  if (thread() >= count) return;
  const int size = order * (order + 1) / 2;
  const double* given = shift + thread() * (1 + order * order);
  const double unit = inverseDiagonal ? inverseDiagonal[thread()] : 1, m = given[0];
  Real* row = numbers + thread() * (1 + 3 * size);
  for (int k = 0; k <= 3 * size; k++) row[k] = 0;
  if (!(unit > 0)) return;
  double g[3][3], q[3][3], first[3][3], second[3][3];
#pragma unroll
  for (int k = 0; k < 9; k++) {
    g[k / 3][k % 3] = k / 3 < order && k % 3 < order ? unit * given[1 + k / 3 * order + k % 3] : 0;
  }
  multiplyThree(g, g, second);
#pragma unroll
  for (int k = 0; k < 9; k++) {
    const int i = k / 3, j = k % 3;
    q[i][j] = (i == j) + 2 * diagonal * g[i][j] + (diagonal * diagonal + upper) * second[i][j];
  }
  invertThree(q);
  multiplyThree(q, g, first);
  multiplyThree(first, g, second);
  row[0] = (Real)(1 / unit);
#pragma unroll
  for (int k = 0; k < 9; k++) {
    const int i = k / 3, j = k % 3;
    if (i > j || j >= order) continue;
    Real* entry = row + 1 + symmetric(order, i, j);
    entry[0] = (Real)(inverseDiagonal ? unit * (q[i][j] + diagonal * first[i][j]) : g[i][j]);
    if (inverseDiagonal) entry[size] = (Real)(m * unit * unit * q[i][j]);
    if (inverseDiagonal && m > 0) entry[2 * size] = (Real)(upper / m * second[i][j]);
  }
}
