// Streamline diffusion and grad-div. StabilizationKernels gives the formulas. Follows elements.cu. A thread takes a
// cell, and finds second derivatives by running the gradient's code on dual numbers.

// CudaStabilizationKernels fills it by these names.
struct Stabilization {
  double resolved;
  double gradDiv;
  double metricScale;
  double ownCorner;     // Point q of the rule has this coordinate q, and the others are equal.
  const double* force;  // [cell][point][component]; null for zero.
};

// A number and its derivative along a step.
struct Dual {
  double value, change;
  __device__ Dual(double v = 0, double c = 0) : value(v), change(c) {}
  __device__ Dual& operator+=(Dual b) { return *this = Dual(value + b.value, change + b.change); }
};
__device__ inline Dual operator+(Dual a, Dual b) { return a += b; }
__device__ inline Dual operator-(Dual a, Dual b) { return Dual(a.value - b.value, a.change - b.change); }
__device__ inline Dual operator*(Dual a, Dual b) {
  return Dual(a.value * b.value, a.value * b.change + a.change * b.value);
}
__device__ inline double inverseRoot(double s) { return 1 / sqrt(s); }
__device__ inline Dual inverseRoot(Dual s) {
  const double root = inverseRoot(s.value);
  return Dual(root, -0.5 * root * s.change / s.value);
}

// What is wanted of a result: a plain number itself, and a dual one's derivative.
__device__ inline double wanted(double x) { return x; }
__device__ inline double wanted(Dual x) { return x.change; }

// The flow on a cell along a step, which may be missing or of the state alone.
struct Step {
  Flow flow;
  const double* x;
  int fields;

  __device__ Dual coefficient(int i, int slot) const {
    const int node = flow.cells.nodes[i * flow.cells.count + flow.cell];
    return Dual(flow.coefficient(i, slot), x && slot % 2 < fields ? x[(node * DIM + slot / 2) * fields + slot % 2] : 0);
  }

  __device__ Dual pressure(int k, int field) const {
    const int vertex = flow.cells.corners[k * flow.cells.count + flow.cell];
    return Dual(flow.pressure(k, field), x ? x[(flow.cells.velocitySize / 2 + vertex) * fields + field] : 0);
  }
};

struct StabilizedCell {
  Geometry geometry;
  double metric[DIM][DIM] = {}, kappa = 0, resolved;

  __device__ StabilizedCell(const Cells& cells, const Stabilization& term, double density, int cell)
      : geometry(cells, cell) {
    for (int a = 0; a < DIM; a++) {
      for (int b = 0; b < DIM; b++) {
        for (int k = 0; k < CORNERS; k++) {
          metric[a][b] += term.metricScale * geometry.gradient[k][a] * geometry.gradient[k][b];
        }
      }
      kappa += metric[a][a] / DIM;
    }
    resolved = 2 * term.resolved * cells.viscosity * kappa / density;
    resolved *= resolved;
  }

  // Finds point q of the rule, and whether the cell does not resolve the flow there.
  __device__ bool isUnresolved(const Stabilization& term, const Flow& flow, int q, double* at) const {
    double y[DIM], s = 0;
    for (int k = 0; k < CORNERS; k++) at[k] = k == q ? term.ownCorner : (1 - term.ownCorner) / DIM;
    for (int a = 0; a < DIM; a++) y[a] = flow.velocity(2 * a, at);
    for (int a = 0; a < DIM * DIM; a++) s += y[a / DIM] * metric[a / DIM][a % DIM] * y[a % DIM];
    return s > resolved;
  }
};

// Adds a point's gradient, by the adjoint into the state's slots and the reverse, and then by the pressures. Returns
// that by the control, as its share of the cell's mean.
template <typename Number, typename Source>
__device__ inline double addPoint(const Flow& flow, const Source& source, const StabilizedCell& cell,
                                  const Stabilization& term, double density, Number u, int q, const double* at,
                                  double* sums) {
  const Cells& cells = flow.cells;
  const Geometry& geometry = cell.geometry;
  const double bend = curvature(cells, flow.cell, at), hoop = cells.viscosity * bend * bend;
  Number y[DIM] = {}, g[DIM][DIM] = {}, z[DIM][DIM] = {}, r[DIM] = {}, my[DIM] = {}, w[DIM] = {}, byValue[DIM] = {};
  Number divY = 0, divZ = 0, s = 0, tested = 0, byControl = 0;
  for (int i = 0; i < NODES; i++) {
    const double viscous = -cells.viscosity * (geometry.laplacian(i, at) + bend * geometry.derivative(i, at, 1));
    for (int a = 0; a < DIM; a++) {
      const Number state = source.coefficient(i, 2 * a), adjoint = source.coefficient(i, 2 * a + 1);
      y[a] += basis(i, at) * state;
      r[a] += viscous * state;
      for (int c = 0; c < DIM; c++) {
        g[a][c] += geometry.derivative(i, at, c) * state;
        z[a][c] += geometry.derivative(i, at, c) * adjoint;
      }
      const double divergence = geometry.derivative(i, at, a) + (a == 1 ? bend * basis(i, at) : 0);
      divY += divergence * state;
      divZ += divergence * adjoint;
    }
  }
  for (int a = 0; a < DIM; a++) {
    r[a] += (u + (a == 1 ? hoop : 0)) * y[a] - (term.force ? term.force[(flow.cell * CORNERS + q) * DIM + a] : 0);
    for (int k = 0; k < CORNERS; k++) r[a] += geometry.gradient[k][a] * source.pressure(k, 0);
    for (int c = 0; c < DIM; c++) {
      r[a] += density * g[a][c] * y[c];
      my[a] += cell.metric[a][c] * y[c];
      w[a] += z[a][c] * y[c];
    }
    s += y[a] * my[a];
    tested += w[a] * r[a];
  }
  const Number root = inverseRoot(s), ratio = cell.resolved * root * root, rest = 1 - ratio;
  const Number sigma = 0.5 * root * rest * rest * rest;
  const Number slope = 0.5 * root * root * root * rest * rest * (3 * ratio - 0.5 * rest);
  const double factor = term.gradDiv * density / cell.kappa;
  const Number gamma = factor * s * sigma, bySpeed = slope * tested + factor * (sigma + s * slope) * divY * divZ;
  const double share = weightAt(cells, flow.cell, at) / CORNERS, weight = share * cells.volumes[flow.cell];
  for (int a = 0; a < DIM; a++) w[a] = sigma * w[a];
  for (int a = 0; a < DIM; a++) {
    byValue[a] = (u + (a == 1 ? hoop : 0)) * w[a] + 2 * bySpeed * my[a];
    for (int c = 0; c < DIM; c++) byValue[a] += density * g[c][a] * w[c] + sigma * z[c][a] * r[c];
    for (int k = 0; k < CORNERS; k++) sums[NODES * WIDTH + k] += weight * geometry.gradient[k][a] * wanted(w[a]);
    byControl += w[a] * y[a];
  }
  for (int i = 0; i < NODES; i++) {
    const double viscous = -cells.viscosity * (geometry.laplacian(i, at) + bend * geometry.derivative(i, at, 1));
    Number along = 0;
    for (int c = 0; c < DIM; c++) along += geometry.derivative(i, at, c) * y[c];
    for (int a = 0; a < DIM; a++) {
      const Number spread = (geometry.derivative(i, at, a) + (a == 1 ? bend * basis(i, at) : 0)) * gamma;
      sums[i * WIDTH + 2 * a] += weight * wanted(sigma * r[a] * along + spread * divY);
      sums[i * WIDTH + 2 * a + 1] +=
          weight * wanted(basis(i, at) * byValue[a] + (density * along + viscous) * w[a] + spread * divZ);
    }
  }
  return share * wanted(byControl);
}

// elements is [i][cell][slot], and then [corner][cell]. forces has a value for each control point, and may be missing.
template <typename Number, typename Source>
__device__ inline void stabilize(const Flow& flow, const Source& source, const Stabilization& term, double density,
                                 Number u, double* elements, double* forces) {
  const Cells& cells = flow.cells;
  const StabilizedCell cell(cells, term, density, flow.cell);
  double sums[NODES * WIDTH + CORNERS] = {}, force = 0, at[CORNERS];
  for (int q = 0; q < CORNERS; q++) {
    if (cell.isUnresolved(term, flow, q, at)) force += addPoint(flow, source, cell, term, density, u, q, at, sums);
  }
  for (int k = 0; k < NODES * WIDTH; k++) elements[(k / WIDTH * cells.count + flow.cell) * WIDTH + k % WIDTH] = sums[k];
  for (int k = NODES * WIDTH; k < NODES * WIDTH + CORNERS; k++) elements[k * cells.count + flow.cell] = sums[k];
  const long long points = cells.fullyDiscrete ? 1 : cells.points;
  for (int q = 0; forces && q < points; q++) forces[flow.cell * points + q] = force;
}

extern "C" __global__ void countUnresolved(int count, Cells cells, Stabilization term, double density, const double* x,
                                           double* counts) {
  if (thread() >= count) return;
  const Flow flow{cells, x, (int)thread()};
  const StabilizedCell cell(cells, term, density, flow.cell);
  double sum = 0, at[CORNERS];
  for (int q = 0; q < CORNERS; q++) sum += cell.isUnresolved(term, flow, q, at);
  counts[thread()] = sum;
}

extern "C" __global__ void stabilizationGradient(int count, Cells cells, Stabilization term, double density,
                                                 const double* x, const double* means, double* elements,
                                                 double* forces) {
  if (thread() >= count) return;
  const Flow flow{cells, x, (int)thread()};
  stabilize(flow, flow, term, density, means[thread()], elements, forces);
}

extern "C" __global__ void stabilizationDerivative(int count, Cells cells, Stabilization term, double density,
                                                   const double* x, const double* means, int fields,
                                                   const double* step, const double* change, double* elements,
                                                   double* forces) {
  if (thread() >= count) return;
  const Flow flow{cells, x, (int)thread()};
  const Dual u(means[thread()], change ? change[thread()] : 0);
  stabilize(flow, Step{flow, step, fields}, term, density, u, elements, forces);
}

// A thread takes one row of a flow with so many fields. Of the pressures' rows only the adjoint's have a term.
extern "C" __global__ void gatherStabilization(int size, Cells cells, int fields, const int* starts, const int* ends,
                                               const int* places, const int* vertexStarts, const int* vertexPlaces,
                                               double factor, const double* elements, double* rows) {
  if (thread() >= size) return;
  const int index = (int)thread() / fields, field = (int)thread() % fields, vertex = index - (int)cells.velocitySize / 2;
  double sum = 0;
  if (vertex < 0) {
    for (int k = starts[index / DIM]; k < ends[index / DIM]; k++) {
      sum += elements[(long long)places[k] * WIDTH + 2 * (index % DIM) + field];
    }
  } else if (field == 1) {
    for (int k = vertexStarts[vertex]; k < vertexStarts[vertex + 1]; k++) {
      sum += elements[NODES * WIDTH * cells.count + vertexPlaces[k]];
    }
  }
  rows[thread()] += factor * sum;
}
