// The terms of the estimators and of the cost. Follows elements.cu.

enum Row { OBSERVED, PRIOR, CONTROLLED, FORCE, TARGET = FORCE + DIM };                         // CellData
enum Term { RESIDUAL = 0, JUMP = 2, DIVERGENCE = 4, CONTROL = 6, MISFIT, PENALTY, TERMS };     // Integral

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
