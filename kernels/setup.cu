// What a new control or flow changes in the Newton matrix and its preconditioner. SetUpKernels gives the formulas.
// Follows elements.cu. A matrix entry or a node gathers from its cells, so no two threads write to one place.

// The pattern of a matrix, and for each row the places i count + cell at which cells have its unknown.
struct Pattern {
  long long rows;
  const int* starts;
  const int* indices;
  const int* placeStarts;
  const int* places;
};

struct Permeability {
  double acrossShare;
  double rightAngle;
  const double* speeds;
  const double* drag;
  const double* responseDrags;  // Null for an isotropic one, like the next.
  const double* directions;
};

__device__ inline int rowOf(const Pattern& pattern, int entry) {
  int low = 0, high = (int)pattern.rows;
  while (high - low > 1) {
    const int middle = (low + high) / 2;
    if (pattern.starts[middle] <= entry) low = middle; else high = middle;
  }
  return low;
}

// Which of a cell's unknowns this is, or -1.
__device__ inline int localIndex(const Cells& cells, const int* unknowns, int perCell, int cell, int unknown) {
  int found = -1;
  for (int j = 0; j < perCell; j++) found = unknowns[j * cells.count + cell] == unknown ? j : found;
  return found;
}

// basisValues is [i][point].
extern "C" __global__ void addMass(int entries, Cells cells, Pattern pattern, const double* basisValues,
                                   const double* control, double* values) {
  if (thread() >= entries) return;
  const int entry = (int)thread(), row = rowOf(pattern, entry), count = (int)cells.count, points = (int)cells.points;
  double sum = 0;
  for (int k = pattern.placeStarts[row]; k < pattern.placeStarts[row + 1]; k++) {
    const int i = pattern.places[k] / count, cell = pattern.places[k] % count;
    const int j = localIndex(cells, cells.nodes, NODES, cell, pattern.indices[entry]);
    if (j < 0) continue;
    double mean = cells.fullyDiscrete ? control[cell] * tabled(cells, cell, cells.mass, NODES * NODES, i * NODES + j) : 0;
    for (int q = 0; !cells.fullyDiscrete && q < points; q++) {
      mean += ruleWeight(cells, cell, q) * control[(long long)cell * points + q] * basisValues[i * points + q] *
          basisValues[j * points + q];
    }
    sum += cells.volumes[cell] * mean;
  }
  values[entry] += sum;
}

extern "C" __global__ void cellMeans(int count, Cells cells, const double* control, double* means) {
  if (thread() >= count) return;
  double sum = cells.fullyDiscrete ? control[thread()] : 0;
  for (int q = 0; !cells.fullyDiscrete && q < cells.points; q++) {
    sum += ruleWeight(cells, (int)thread(), q) * control[thread() * cells.points + q];
  }
  means[thread()] = sum;
}

// Of the first field, in a vector with `width` unknowns at a node. means are those of the basis functions.
__device__ inline double meanVelocity(const Cells& cells, const double* means, const double* x, int width,
    int component) {
  double sum = 0;
  for (int i = 0; i < NODES; i++) {
    sum += means[i] * x[cells.nodes[i * cells.count + thread()] * width + component * width / DIM];
  }
  return sum;
}

// The drags hold the sensitivities at first. The directions may be missing.
extern "C" __global__ void response(int count, Cells cells, const double* means, const double* x, double* drags,
                                    double* directions) {
  if (thread() >= count || (!directions && drags[thread()] == 0)) return;
  double y[DIM], squared = 0;
  for (int c = 0; c < DIM; c++) {
    y[c] = meanVelocity(cells, means, x, WIDTH, c);
    squared += y[c] * y[c];
  }
  const double speed = sqrt(squared);
  drags[thread()] = sqrt(drags[thread()]) * speed;
  for (int c = 0; directions && c < DIM; c++) directions[thread() * DIM + c] = speed > 0 ? y[c] / speed : y[c];
}

// A thread takes one of a node's 1 + DIM^2 numbers.
extern "C" __global__ void shift(int size, Cells cells, Pattern pattern, Permeability of, const double* shares,
                                 const double* m, double* rows) {
  if (thread() >= size) return;
  const int node = (int)thread() / (1 + DIM * DIM), entry = (int)thread() % (1 + DIM * DIM) - 1,
      count = (int)cells.count;
  double sum = entry < 0 && m ? m[node] : 0;
  for (int k = pattern.placeStarts[node]; entry >= 0 && k < pattern.placeStarts[node + 1]; k++) {
    const int cell = pattern.places[k] % count, a = entry / DIM, b = entry % DIM;
    const double* e = of.directions + cell * DIM;
    const double tensor = (1 - of.acrossShare) * e[a] * e[b] + (a == b ? of.acrossShare : 0);
    sum += of.responseDrags[cell] * shares[pattern.places[k] / count] * cells.volumes[cell] * tensor;
  }
  rows[thread()] = sum;
}

extern "C" __global__ void addSpeeds(int count, Cells cells, const double* means, const double* x, int width, int axis,
                                     const double* directions, double* speeds) {
  if (thread() >= count) return;
  double along = 0;
  for (int c = 0; directions && c < DIM; c++) {
    along += directions[thread() * DIM + axis] * directions[thread() * DIM + c] * meanVelocity(cells, means, x,
        width, c);
  }
  speeds[2 * thread()] = along + (axis == 0 ? 0 : speeds[2 * thread()]);
  speeds[2 * thread() + 1] = meanVelocity(cells, means, x, width, axis) + (axis == 0 ? 0 : speeds[2 * thread() + 1]);
}

// Entry (i, j) of a cell's Laplacian, over its volume. Rows sum to zero, but for the penalty on outflows.
__device__ inline double cellLaplacian(const Cells& cells, const Permeability& of, int cell, int i, int j) {
  const Geometry geometry(cells, cell);
  const double g = of.directions ? of.responseDrags[cell] : 0, first = of.speeds[2 * cell], trace = of.speeds[2 *
      cell + 1];
  const double along = fmax(first, 1 / (of.drag[cell] + g));
  const double across = fmax(of.directions ? (trace - first) / (DIM - 1) : trace,
      1 / (of.drag[cell] + of.acrossShare * g));
  double slopes[CORNERS] = {}, sum = 0;
  for (int k = 0; k < CORNERS; k++) {
    for (int axis = 0; of.directions && axis < DIM; axis++) {
      slopes[k] += of.directions[cell * DIM + axis] * geometry.gradient[k][axis];
    }
  }
#pragma unroll
  for (int a = 0; a < CORNERS; a++) {
#pragma unroll
    for (int b = 0; b < CORNERS; b++) {
      const double metric = across * geometry.metric(a, b) + (along - across) * slopes[a] * slopes[b];
      if (a == b) {
        sum += i == j && a != i && cells.across[a * cells.count + cell] == OUTFLOW ? CORNERS * metric : 0;
      } else if (a == i && fabs(metric) >= of.rightAngle * across * geometry.metric(0, 0)) {
        sum += b == j ? metric : i == j ? -metric : 0;
      }
    }
  }
  return sum;
}

extern "C" __global__ void laplacian(int entries, Cells cells, Pattern pattern, Permeability of, double* values) {
  if (thread() >= entries) return;
  const int entry = (int)thread(), row = rowOf(pattern, entry), count = (int)cells.count;
  double sum = 0;
  for (int k = pattern.placeStarts[row]; k < pattern.placeStarts[row + 1]; k++) {
    const int cell = pattern.places[k] % count, j = localIndex(cells, cells.corners, CORNERS, cell,
        pattern.indices[entry]);
    if (j >= 0) sum += cells.volumes[cell] * cellLaplacian(cells, of, cell, pattern.places[k] / count, j);
  }
  values[entry] = sum;
}

#define BLOCK_SIZE (2 + 2 * DIM * DIM)  // ConvectionKernels gives the formulas of a block.

// reference is [table][corner][i][j][k]: the means of phi_i phi_k and the derivative of phi_j by that corner's
// coordinate. The blocks end after blockSize numbers.
extern "C" __global__ void convectionBlocks(int entries, Cells cells, Pattern pattern, const double* reference,
                                            int blockSize, double density, const double* x, double* blocks) {
  if (thread() >= entries) return;
  const int entry = (int)thread(), row = rowOf(pattern, entry), count = (int)cells.count;
  double block[BLOCK_SIZE] = {};
  for (int place = pattern.placeStarts[row]; place < pattern.placeStarts[row + 1]; place++) {
    const int i = pattern.places[place] / count, cell = pattern.places[place] % count;
    const int j = localIndex(cells, cells.nodes, NODES, cell, pattern.indices[entry]);
    if (j < 0) continue;
    const Geometry geometry(cells, cell);
    const Flow flow{cells, x, cell};
    for (int k = 0; k < NODES; k++) {
      // By axis, the integrals of the three functions with the derivative on j, on i and on k.
      double onJ[DIM] = {}, onI[DIM] = {}, onK[DIM] = {};
      for (int corner = 0; corner < CORNERS; corner++) {
        const auto mean = [&](int first, int derived, int third) {
          const int entry = ((corner * NODES + first) * NODES + derived) * NODES + third;
          return tabled(cells, cell, reference, CORNERS * NODES * NODES * NODES, entry);
        };
        for (int b = 0; b < DIM; b++) {
          const double slope = cells.volumes[cell] * geometry.gradient[corner][b];
          onJ[b] += slope * mean(i, j, k);
          onI[b] += slope * mean(j, i, k);
          onK[b] += slope * mean(i, k, j);
        }
      }
      for (int a = 0; a < DIM; a++) {
        const double y = flow.coefficient(k, 2 * a), z = flow.coefficient(k, 2 * a + 1);
        block[0] += y * onJ[a];
        block[1] += y * onI[a];
        for (int b = 0; b < DIM; b++) {
          block[2 + a * DIM + b] += y * onK[b];
          block[2 + (DIM + a) * DIM + b] += z * onI[b];
          block[2 + (DIM + b) * DIM + a] += z * onJ[b];
        }
      }
    }
  }
  for (int m = 0; m < BLOCK_SIZE; m++) {
    if (m < blockSize) blocks[thread() * blockSize + m] = density * block[m];
  }
}

// A thread takes one slot of one node, so those of a node read a block together. The flows have so many fields, and
// blocks without H leave the adjoint's rows alone.
extern "C" __global__ void addConvection(int size, Pattern pattern, const double* free, int blockSize, int fields,
                                         double factor, const double* blocks, const double* x, double* y) {
  if (thread() >= size) return;
  const int width = fields * DIM, row = (int)thread() / width, slot = (int)thread() % width;
  const int a = slot / fields, field = slot % fields;
  if (field && blockSize < BLOCK_SIZE) return;
  double sum = 0;
  for (int k = pattern.starts[row]; k < pattern.starts[row + 1]; k++) {
    const double *block = blocks + (long long)k * blockSize, *column = x + pattern.indices[k] * width;
    sum += block[field] * column[slot];
    for (int b = 0; b < DIM; b++) {
      sum += block[2 + (field ? b * DIM + a : a * DIM + b)] * column[fields * b + field];
      if (field) sum += block[2 + (DIM + a) * DIM + b] * column[2 * b];
    }
  }
  y[thread()] += factor * free[row] * sum;
}
