// Cells, elements and the flow on one cell, for the files that follow this one in a module. It is compiled for each DIM
// (2 or 3) and MINI (0 for Taylor-Hood, or 1). Tables by cell have the cell as their fastest index, so neighbouring
// threads read neighbouring entries. There are no atomics: every sum has a fixed order.

#define CORNERS (DIM + 1)
#define NODES (MINI ? DIM + 2 : (DIM + 1) * (DIM + 2) / 2)
#define WIDTH (2 * DIM)  // Slot 2 c + f is component c of field f: 0 for the state y, 1 for the adjoint z.

enum Across { WALL = -1, OUTFLOW = -2 };

// CudaCells fills it by these names.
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
  const double* shares;       // [cell][k]: about an axis the corners' radii over their mean, and else null.
  const double* mass;         // The means of phi_i phi_j: one table, or about an axis one with each corner's weight.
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

// About an axis a mean over a cell has the weight r over its value at the centroid.
__device__ inline double weightAt(const double* shares, int cell, const double* at) {
  return DIM == 2 && shares ? at[0] * shares[3 * cell] + at[1] * shares[3 * cell + 1] + at[2] * shares[3 * cell + 2] : 1;
}

__device__ inline double weightAt(const Cells& cells, int cell, const double* at) {
  return weightAt(cells.shares, cell, at);
}

// An entry of a cell's exact means, from the tables of this size that CellMeans describes.
__device__ inline double tabled(const Cells& cells, int cell, const double* tables, int size, int entry) {
  if (DIM == 3 || !cells.shares) return tables[entry];
  const double entries[] = {tables[entry], tables[size + entry], tables[2 * size + entry]};
  return weightAt(cells, cell, entries);
}

// 1 / r about an axis, and else zero.
__device__ inline double curvature(const Cells& cells, int cell, const double* at) {
  if (DIM == 3 || !cells.shares) return 0;
  double radius = 0;
  for (int k = 0; k < CORNERS; k++) radius += at[k] * cells.coordinates[cells.corners[k * cells.count + cell] * DIM + 1];
  return 1 / radius;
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

// The weight of point q of the rule in the mean over a cell.
__device__ inline double ruleWeight(const Cells& cells, int cell, int q) {
  double at[CORNERS];
  pointOf(cells, q, at);
  return cells.weights[q] * weightAt(cells, cell, at);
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
    for (int j = 0; j < NODES; j++) {
      sum += tabled(cells, cell, cells.mass, NODES * NODES, i * NODES + j) * coefficient(j, slot);
    }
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
