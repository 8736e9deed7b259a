// The projection and the element residuals. Follows elements.cu.

#define SLOT_LANES (DIM == 2 ? 4 : 8)  // CudaCellKernels.slotLanes: WIDTH, rounded up to a power of two.

// factor (y.z' + z.y') for the flows x and other, as the mean on each cell. A cell has a thread for each slot, so that
// they read a node together.
extern "C" __global__ void cellProducts(int size, Cells cells, double factor, const double* x, const double* other,
                                        double* out) {
  const int cell = (int)(thread() / SLOT_LANES), slot = threadIdx.x % SLOT_LANES;
  double sum = 0;
  if (thread() < size && slot < WIDTH) {
    const Flow flow{cells, x, cell}, second{cells, other, cell};
    for (int i = 0; i < NODES; i++) sum += flow.moment(i, slot) * second.coefficient(i, slot ^ 1);
  }
  for (int distance = SLOT_LANES / 2; distance > 0; distance /= 2) sum += __shfl_down_sync(~0u, sum, distance);
  if (thread() < size && slot == 0) out[cell] = factor * sum;
}

// The same at each quadrature point.
extern "C" __global__ void pointProducts(int points, Cells cells, double factor, const double* x, const double* other,
                                         double* out) {
  if (thread() >= points) return;
  const Flow flow{cells, x, (int)thread() / (int)cells.points}, second{cells, other, flow.cell};
  double sum = 0, at[CORNERS];
  pointOf(cells, (int)thread() % (int)cells.points, at);
  for (int slot = 0; slot < WIDTH; slot++) sum += flow.velocity(slot, at) * second.velocity(slot ^ 1, at);
  out[thread()] = factor * sum;
}

// The control, and its sensitivity: 1 / alpha on the inactive set, zero elsewhere. control may be products.
extern "C" __global__ void project(int points, Cells cells, const double* products, double* control,
    double* sensitivity) {
  if (thread() >= points) return;
  const int point = (int)thread();
  const bool acts = !cells.controlled || cells.controlled[point] != 0;
  const double u = projection(cells, cells.prior ? cells.prior[point] : 0, products[point], acts);
  control[point] = u;
  sensitivity[point] = acts && cells.lower < u && u < cells.upper ? 1 / cells.alpha : 0;
}

// elements[i][cell][slot] = the integral of u phi_i times the slot. A thread takes one slot of one cell.
extern "C" __global__ void elementResiduals(int size, Cells cells, const double* x, const double* control,
                                            double* elements) {
  if (thread() >= size) return;
  const int cell = (int)thread() / WIDTH, slot = (int)thread() % WIDTH;
  const Flow flow{cells, x, cell};
  double sums[NODES] = {};
  if (cells.fullyDiscrete) {
    for (int i = 0; i < NODES; i++) sums[i] = control[cell] * flow.moment(i, slot);
  } else {
    for (int q = 0; q < cells.points; q++) {
      double at[CORNERS];
      pointOf(cells, q, at);
      const double weighted = ruleWeight(cells, cell, q) * control[cell * cells.points + q] * flow.velocity(slot, at);
      for (int i = 0; i < NODES; i++) sums[i] += weighted * basis(i, at);
    }
  }
  for (int i = 0; i < NODES; i++) elements[(long long)i * size + thread()] = cells.volumes[cell] * sums[i];
}

// Subtracts its elements' integrals at each node. places lists them as i count + cell. A fixed node's list is empty.
extern "C" __global__ void gatherResiduals(int size, const int* starts, const int* ends, const int* places,
                                           const double* elements, double* residual) {
  if (thread() >= size) return;
  const int t = (int)thread(), node = t / WIDTH;
  double sum = residual[t];
  for (int k = starts[node]; k < ends[node]; k++) sum -= elements[(long long)places[k] * WIDTH + t % WIDTH];
  residual[t] = sum;
}
