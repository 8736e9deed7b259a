// The projection and the element residuals. Follows elements.cu.

// The state of x times the adjoint of other at a control point, which in the fully discrete scheme is the mean on a cell.
__device__ inline double productAt(const Cells& cells, const double* x, const double* other, int point) {
  const Flow flow{cells, x, cells.fullyDiscrete ? point : point / (int)cells.points}, second{cells, other, flow.cell};
  double sum = 0, at[CORNERS];
  pointOf(cells, point % (int)cells.points, at);
  for (int slot = 0; slot < WIDTH; slot += 2) {
    if (cells.fullyDiscrete) {
      for (int i = 0; i < NODES; i++) sum += flow.moment(i, slot) * second.coefficient(i, slot + 1);
    } else {
      sum += flow.velocity(slot, at) * second.velocity(slot + 1, at);
    }
  }
  return sum;
}

extern "C" __global__ void products(int points, Cells cells, const double* x, double* out) {
  if (thread() < points) out[thread()] = productAt(cells, x, x, (int)thread());
}

extern "C" __global__ void productChanges(int points, Cells cells, const double* x, const double* step, double* out) {
  const int point = (int)thread();
  if (thread() < points) out[point] = productAt(cells, x, step, point) + productAt(cells, step, x, point);
}

// The control, and its sensitivity: 1 / alpha on the inactive set, zero elsewhere. control may be products.
extern "C" __global__ void project(int points, Cells cells, const double* products, double* control, double* sensitivity) {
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
      const double weighted = cells.weights[q] * control[cell * cells.points + q] * flow.velocity(slot, at);
      for (int i = 0; i < NODES; i++) sums[i] += weighted * basis(i, at);
    }
  }
  for (int i = 0; i < NODES; i++) elements[(long long)i * size + thread()] = cells.volumes[cell] * sums[i];
}

// Subtracts its elements' integrals at each node. places lists them as i count + cell, and has none for a fixed node.
extern "C" __global__ void gatherResiduals(int size, const int* starts, const int* places, const double* elements,
                                           double* residual) {
  if (thread() >= size) return;
  const int t = (int)thread(), node = t / WIDTH;
  double sum = residual[t];
  for (int k = starts[node]; k < starts[node + 1]; k++) sum -= elements[(long long)places[k] * WIDTH + t % WIDTH];
  residual[t] = sum;
}
