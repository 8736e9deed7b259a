// The kernels that go cell by cell: the projection, the element residuals and the terms of the estimators. The file
// is compiled for each DIM (2 or 3) and MINI (0 for Taylor-Hood, or 1). Tables by cell have the cell as their fastest
// index, so neighbouring threads read neighbouring entries. There are no atomics: every sum has a fixed order.

#define CORNERS (DIM + 1)
#define NODES (MINI ? DIM + 2 : (DIM + 1) * (DIM + 2) / 2)
#define WIDTH (2 * DIM)  // Slot 2 c + f is component c of field f: 0 for the state y, 1 for the adjoint z.

enum Across { WALL = -1, OUTFLOW = -2 };
enum Row { OBSERVED, PRIOR, CONTROLLED, FORCE, TARGET = FORCE + DIM };                         // CellData
enum Term { RESIDUAL = 0, JUMP = 2, DIVERGENCE = 4, CONTROL = 6, MISFIT, PENALTY, TERMS };     // Integral

// CudaCellKernels fills it by these names.
struct Cells {
  long long count;
  long long velocitySize;
  long long fullyDiscrete;
  double viscosity;
  double alpha;
  double lower;
  double upper;
  const double* coordinates;  // [vertex][axis]
  const int* corners;         // [k][cell]
  const int* nodes;           // [i][cell]
  const int* across;          // [k][cell]: the cell opposite corner k, or an Across
  const double* volumes;
  const double* mass;         // The means of phi_i phi_j.
  const double* prior;        // At the control points; null for zero.
  const double* controlled;   // At the control points; null for everywhere.
  long long points;           // The rule on cells. Its weights sum to one.
  const double* weights;
  const double* barycentric;  // [k][point]
  long long facetPoints;      // The same on facets.
  const double* facetWeights;
  const double* facetBarycentric;
};

__device__ inline long long thread() { return (long long)blockIdx.x * blockDim.x + threadIdx.x; }

// u = Pi(u0 + y.z / alpha) where the control acts, and u0 elsewhere.
__device__ inline double projection(const Cells& cells, double prior, double product, bool acts) {
  const double u = prior + product / cells.alpha;
  return !acts ? prior : u < cells.lower ? cells.lower : u > cells.upper ? cells.upper : u;
}

// The ends of edge e, in the order 01, 12, 02, 03, 13, 23.
__device__ inline int edgeStart(int e) { return e == 1 || e == 4 ? 1 : e == 5 ? 2 : 0; }
__device__ inline int edgeEnd(int e) { return e == 0 ? 1 : e < 3 ? 2 : 3; }

// The bubble, less the factors a and b.
__device__ inline double bubbleWithout(const double* at, int a, int b) {
  double product = DIM == 2 ? 27 : 256;
  for (int k = 0; k < CORNERS; k++) product *= k == a || k == b ? 1 : at[k];
  return product;
}

__device__ inline double basis(int i, const double* at) {
  if (i < CORNERS) return MINI ? at[i] : at[i] * (2 * at[i] - 1);
  return MINI ? bubbleWithout(at, -1, -1) : 4 * at[edgeStart(i - CORNERS)] * at[edgeEnd(i - CORNERS)];
}

__device__ inline void pointOf(const Cells& cells, int q, double* at) {
  for (int k = 0; k < CORNERS; k++) at[k] = cells.barycentric[k * cells.points + q];
}

struct Geometry {
  double gradient[CORNERS][DIM];  // Of the barycentric coordinates.

  __device__ Geometry(const Cells& cells, int cell) {
    double edge[DIM][DIM];
    const double* origin = cells.coordinates + cells.corners[cell] * DIM;
    for (int k = 0; k < DIM; k++) {
      const double* point = cells.coordinates + cells.corners[(k + 1) * cells.count + cell] * DIM;
      for (int axis = 0; axis < DIM; axis++) edge[k][axis] = point[axis] - origin[axis];
    }
    double determinant = 0;
    for (int k = 0; k < DIM; k++) {
      for (int axis = 0; axis < DIM; axis++) {
#if DIM == 2
        gradient[k + 1][axis] = (k == axis ? 1 : -1) * edge[1 - k][1 - axis];
#else
        const double *a = edge[(k + 1) % 3], *b = edge[(k + 2) % 3];
        gradient[k + 1][axis] = a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3];
#endif
      }
      determinant += edge[k][0] * gradient[k + 1][0];
    }
    for (int axis = 0; axis < DIM; axis++) {
      gradient[0][axis] = 0;
      for (int k = 1; k < CORNERS; k++) {
        gradient[k][axis] /= determinant;
        gradient[0][axis] -= gradient[k][axis];
      }
    }
  }

  __device__ double metric(int a, int b) const {
    double sum = 0;
    for (int axis = 0; axis < DIM; axis++) sum += gradient[a][axis] * gradient[b][axis];
    return sum;
  }

  __device__ double derivative(int i, const double* at, int axis) const {
    if (i < CORNERS) return (MINI ? 1 : 4 * at[i] - 1) * gradient[i][axis];
    const int a = edgeStart(i - CORNERS), b = edgeEnd(i - CORNERS);
    double sum = MINI ? 0 : 4 * (at[a] * gradient[b][axis] + at[b] * gradient[a][axis]);
    for (int k = 0; MINI && k < CORNERS; k++) sum += bubbleWithout(at, k, -1) * gradient[k][axis];
    return sum;
  }

  __device__ double laplacian(int i, const double* at) const {
    if (i < CORNERS) return MINI ? 0 : 4 * metric(i, i);
    double sum = MINI ? 0 : 8 * metric(edgeStart(i - CORNERS), edgeEnd(i - CORNERS));
    for (int e = 0; MINI && e < DIM * CORNERS / 2; e++) {
      sum += 2 * bubbleWithout(at, edgeStart(e), edgeEnd(e)) * metric(edgeStart(e), edgeEnd(e));
    }
    return sum;
  }
};

// The state and the adjoint on one cell.
struct Flow {
  const Cells& cells;
  const double* x;
  int cell;

  __device__ double coefficient(int i, int slot) const { return x[cells.nodes[i * cells.count + cell] * WIDTH + slot]; }

  __device__ double pressure(int k, int field) const {
    return x[cells.velocitySize + 2 * cells.corners[k * cells.count + cell] + field];
  }

  __device__ double velocity(int slot, const double* at) const {
    double sum = 0;
    for (int i = 0; i < NODES; i++) sum += coefficient(i, slot) * basis(i, at);
    return sum;
  }

  // The mean of phi_i times a slot.
  __device__ double moment(int i, int slot) const {
    double sum = 0;
    for (int j = 0; j < NODES; j++) sum += cells.mass[i * NODES + j] * coefficient(j, slot);
    return sum;
  }

  // The gradient of a slot, dotted with a direction.
  __device__ double slope(const Geometry& geometry, int slot, const double* at, const double* direction) const {
    double sum = 0;
    for (int i = 0; i < NODES; i++) {
      for (int axis = 0; axis < DIM; axis++) {
        sum += coefficient(i, slot) * geometry.derivative(i, at, axis) * direction[axis];
      }
    }
    return sum;
  }
};

// The state of x times the adjoint of other at a control point, which  in the fully discrete scheme is the mean on a cell.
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

// All terms but the jumps, for the cells from `first` on. data is [Row][point][cell of the batch].
extern "C" __global__ void interiorTerms(int batch, int first, Cells cells, const double* x, const double* control,
                                         const double* data, double* terms) {
  if (thread() >= batch) return;
  const int cell = first + (int)thread();
  const Flow flow{cells, x, cell};
  const Geometry geometry(cells, cell);
  const long long stride = cells.points * batch;
  double sums[TERMS] = {};
  for (int q = 0; q < cells.points; q++) {
    const double* given = data + (long long)q * batch + thread();
    const long long point = cells.fullyDiscrete ? cell : cell * cells.points + q;
    const double weight = cells.weights[q], u = control[point], prior = given[PRIOR * stride];
    double at[CORNERS], divergence[2] = {}, product = 0;
    pointOf(cells, q, at);
    for (int c = 0; c < DIM; c++) {
      const double value[2] = {flow.velocity(2 * c, at), flow.velocity(2 * c + 1, at)};
      const double load[2] = {given[(FORCE + c) * stride], given[OBSERVED * stride] * value[0] - given[(TARGET + c) * stride]};
      for (int field = 0; field < 2; field++) {
        // load + nu Laplace(v) - u v - grad(q)
        double residual = load[field] - u * value[field];
        for (int i = 0; i < NODES; i++) {
          residual += cells.viscosity * flow.coefficient(i, 2 * c + field) * geometry.laplacian(i, at);
          divergence[field] += flow.coefficient(i, 2 * c + field) * geometry.derivative(i, at, c);
        }
        for (int k = 0; k < CORNERS; k++) residual -= flow.pressure(k, field) * geometry.gradient[k][c];
        sums[RESIDUAL + field] += weight * residual * residual;
      }
      sums[MISFIT] += weight * load[1] * load[1];
      product += value[0] * value[1];
    }
    for (int field = 0; field < 2; field++) sums[DIVERGENCE + field] += weight * divergence[field] * divergence[field];
    const double wanted = projection(cells, prior, product, given[CONTROLLED * stride] != 0);
    if (cells.fullyDiscrete) sums[CONTROL] += weight * (wanted - u) * (wanted - u);
    if (!cells.controlled || cells.controlled[point] != 0) sums[PENALTY] += weight * (u - prior) * (u - prior);
  }
  for (int term = 0; term < TERMS; term++) terms[cell * TERMS + term] = cells.volumes[cell] * sums[term];
}

// The squares of nu [dv/dn] over a cell's inner facets, and of nu dv/dn - q n over its outflow facets.
extern "C" __global__ void jumpTerms(int count, Cells cells, const double* x, double* terms) {
  if (thread() >= count) return;
  const int cell = (int)thread();
  const Flow flow{cells, x, cell};
  const Geometry geometry(cells, cell);
  double sums[2] = {};
  for (int corner = 0; corner < CORNERS; corner++) {
    const int across = cells.across[corner * cells.count + cell];
    if (across == WALL) continue;
    const Flow other{cells, x, across == OUTFLOW ? cell : across};
    const Geometry otherGeometry(cells, other.cell);
    const double length = sqrt(geometry.metric(corner, corner));
    double normal[DIM];
    for (int axis = 0; axis < DIM; axis++) normal[axis] = -geometry.gradient[corner][axis] / length;
    for (int q = 0; q < cells.facetPoints; q++) {
      double here[CORNERS], there[CORNERS] = {};
      for (int k = 0; k < CORNERS; k++) {
        here[k] = k == corner ? 0 : cells.facetBarycentric[(k < corner ? k : k - 1) * cells.facetPoints + q];
        for (int j = 0; j < CORNERS; j++) {
          if (cells.corners[j * cells.count + other.cell] == cells.corners[k * cells.count + cell]) there[j] = here[k];
        }
      }
      for (int slot = 0; slot < WIDTH; slot++) {
        double stress = cells.viscosity * flow.slope(geometry, slot, here, normal);
        if (across == OUTFLOW) {
          for (int k = 0; k < CORNERS; k++) stress -= here[k] * flow.pressure(k, slot % 2) * normal[slot / 2];
        } else {
          stress -= cells.viscosity * other.slope(otherGeometry, slot, there, normal);
        }
        sums[slot % 2] += cells.facetWeights[q] * DIM * cells.volumes[cell] * length * stress * stress;
      }
    }
  }
  for (int field = 0; field < 2; field++) terms[cell * TERMS + JUMP + field] = sums[field];
}
