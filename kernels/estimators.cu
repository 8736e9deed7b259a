// The terms of the estimators and of the cost. Follows batches.cu.

enum Term { RESIDUAL = 0, JUMP = 2, DIVERGENCE = 4, CONTROL = 6, MISFIT, PENALTY, TERMS };  // Integral

#define FACET_LANES 4  // CudaEstimators.FACET_LANES

// What the residuals have beside the force, the viscous term and the pressure. CudaEstimators fills it by these names.
struct Residual {
  const double* control;
  double density;
  const double* weights;  // Of the misfit in each component.
  const double* load;     // A function of the flow space, or null.
};

// Component c of (y.grad) y for the state, and of (grad y)^T z - (y.grad) z for the adjoint.
__device__ inline double convection(const Flow& flow, const Geometry& geometry, int c, int field, const double* at) {
  double sum = 0;
  for (int axis = 0; axis < DIM; axis++) {
    double along = 0, across = 0;
    for (int i = 0; i < NODES; i++) {
      along += flow.coefficient(i, 2 * c + field) * geometry.derivative(i, at, axis);
      across += flow.coefficient(i, 2 * axis) * geometry.derivative(i, at, c);
    }
    along *= flow.velocity(2 * axis, at);
    sum += field == 0 ? along : across * flow.velocity(2 * axis + 1, at) - along;
  }
  return sum;
}

// Adds the terms at point q of cell k of the batch.
__device__ inline void addPoint(const Flow& flow, const Geometry& geometry, const Batch& batch, int k, int q,
                                const Residual& parts, double* sums) {
  const Cells& cells = flow.cells;
  const long long point = cells.fullyDiscrete ? flow.cell : flow.cell * cells.points + q;
  const double weight = cells.volumes[flow.cell] * ruleWeight(cells, flow.cell, q), u = parts.control[point];
  const double prior = rowOf(batch, PRIOR, k)[q], observed = rowOf(batch, OBSERVED, k)[q];
  double at[CORNERS], divergence[2] = {}, product = 0;
  pointOf(cells, q, at);
  const double bend = curvature(cells, flow.cell, at);
  const Flow more{cells, parts.load, flow.cell};
  for (int c = 0; c < DIM; c++) {
    const double value[2] = {flow.velocity(2 * c, at), flow.velocity(2 * c + 1, at)};
    const double misfit = observed * value[0] - rowOf(batch, TARGET + c, k)[q];
    const double load[2] = {rowOf(batch, FORCE + c, k)[q], parts.weights[c] * misfit};
    for (int field = 0; field < 2; field++) {
      // load + nu Laplace(v) - u v - grad(q)
      double residual = load[field] - u * value[field];
      if (c == 1) residual -= cells.viscosity * bend * bend * value[field];
      if (c == 1) divergence[field] += bend * value[field];
      if (parts.load) residual += more.velocity(2 * c + field, at);
      if (parts.density != 0) residual -= parts.density * convection(flow, geometry, c, field, at);
      for (int i = 0; i < NODES; i++) {
        const double laplacian = geometry.laplacian(i, at) + bend * geometry.derivative(i, at, 1);
        residual += cells.viscosity * flow.coefficient(i, 2 * c + field) * laplacian;
        divergence[field] += flow.coefficient(i, 2 * c + field) * geometry.derivative(i, at, c);
      }
      for (int j = 0; j < CORNERS; j++) residual -= flow.pressure(j, field) * geometry.gradient[j][c];
      sums[RESIDUAL + field] += weight * residual * residual;
    }
    sums[MISFIT] += weight * load[1] * misfit;
    product += value[0] * value[1];
  }
  for (int field = 0; field < 2; field++) {
    for (int j = 0; parts.load && j < CORNERS; j++) divergence[field] += more.pressure(j, field) * at[j];
    sums[DIVERGENCE + field] += weight * divergence[field] * divergence[field];
  }
  const double wanted = projection(cells, prior, product, rowOf(batch, CONTROLLED, k)[q] != 0);
  if (cells.fullyDiscrete) sums[CONTROL] += weight * (wanted - u) * (wanted - u);
  if (!cells.controlled || cells.controlled[point] != 0) sums[PENALTY] += weight * (u - prior) * (u - prior);
}

// All terms but the jumps. The `lanes` threads of a cell take neighbouring points.
extern "C" __global__ void interiorTerms(int count, int lanes, Batch batch, Cells cells, const double* x,
                                         Residual parts, double* terms) {
  const bool active = thread() < count;
  const int k = (int)thread() / lanes, cell = (int)batch.first + k;
  double sums[TERMS] = {};
  if (active) {
    const Flow flow{cells, x, cell};
    const Geometry geometry(cells, cell);
    for (int q = threadIdx.x % lanes; q < cells.points; q += lanes) {
      addPoint(flow, geometry, batch, k, q, parts, sums);
    }
  }
  sumOverLanes(sums, lanes, active ? TERMS : 0, terms + (long long)cell * TERMS);
}

// Adds the squares of nu [dv/dn] over the facet opposite a corner, if that is an inner one.
__device__ inline void addFacet(const Flow& flow, int corner, double* sums) {
  const Cells& cells = flow.cells;
  const int cell = flow.cell, across = cells.across[corner * cells.count + cell];
  if (across < 0) return;
  const Flow other{cells, flow.x, across};
  const Geometry geometry(cells, cell), otherGeometry(cells, other.cell);
  // Picked by comparisons: an index that varies would move the gradients from registers to memory.
  double normal[DIM] = {}, length = 0;
  for (int axis = 0; axis < DIM; axis++) {
    for (int k = 0; k < CORNERS; k++) normal[axis] -= k == corner ? geometry.gradient[k][axis] : 0;
    length += normal[axis] * normal[axis];
  }
  length = sqrt(length);
  for (int axis = 0; axis < DIM; axis++) normal[axis] /= length;
  for (int q = 0; q < cells.facetPoints; q++) {
    double here[CORNERS], there[CORNERS] = {};
    for (int k = 0; k < CORNERS; k++) {
      here[k] = k == corner ? 0 : cells.facetBarycentric[(k < corner ? k : k - 1) * cells.facetPoints + q];
      for (int j = 0; j < CORNERS; j++) {
        if (cells.corners[j * cells.count + other.cell] == cells.corners[k * cells.count + cell]) there[j] = here[k];
      }
    }
    for (int c = 0; c < DIM; c++) {
      for (int field = 0; field < 2; field++) {
        double stress = cells.viscosity * flow.slope(geometry, 2 * c + field, here, normal);
        stress -= cells.viscosity * other.slope(otherGeometry, 2 * c + field, there, normal);
        const double weight = cells.facetWeights[q] * weightAt(cells, cell, here);
        sums[field] += weight * DIM * cells.volumes[cell] * length * stress * stress;
      }
    }
  }
}

// A thread for each facet of each cell.
extern "C" __global__ void jumpTerms(int count, Cells cells, const double* x, double* terms) {
  const bool active = thread() < count;
  const int cell = (int)(thread() / FACET_LANES), corner = threadIdx.x % FACET_LANES;
  double sums[2] = {};
  if (active && corner < CORNERS) addFacet(Flow{cells, x, cell}, corner, sums);
  sumOverLanes(sums, FACET_LANES, active ? 2 : 0, terms + (long long)cell * TERMS + JUMP);
}
