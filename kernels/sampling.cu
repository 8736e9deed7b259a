// Samples a problem's data, as CellData does on the host. Follows batches.cu, operations.cu and the generated
// formula::evaluate.

// CudaSamples fills it by these names.
struct Domain {
  const double* coordinates;  // [vertex][axis]
  const int* corners;         // [cell][k]
  const int* labels;          // [cell]
  const int* excluded;        // [label]: a bit for the row of each region that leaves these cells out
};

// A thread for each point. `uploaded` has a bit for each row that the host has written and checked. Where a formula is
// not finite, OBSERVED becomes NaN.
extern "C" __global__ void sampleData(int count, Batch batch, Domain domain, int uploaded) {
  if (thread() >= count) return;
  const int k = (int)thread() / (int)batch.points, q = (int)thread() % (int)batch.points;
  const int* corners = domain.corners + (batch.first + k) * CORNERS;
  double x[DIM], rows[ROWS];
  for (int axis = 0; axis < DIM; axis++) {
    const double origin = x[axis] = domain.coordinates[corners[0] * DIM + axis];
    for (int corner = 1; corner < CORNERS; corner++) {
      const double edge = domain.coordinates[corners[corner] * DIM + axis] - origin;
      x[axis] = fma(batch.barycentric[corner * batch.points + q], edge, x[axis]);
    }
  }
  for (int row = 0; row < ROWS; row++) rows[row] = uploaded >> row & 1 ? rowOf(batch, row, k)[q] : 0;
  formula::evaluate(x, rows);

  const int excluded = domain.excluded[domain.labels[batch.first + k]];
  bool finite = true;
  for (int row = 0; row < ROWS; row++) {
    if (excluded >> row & 1) rows[row] = 0;
    finite &= (uploaded >> row & 1) || formula::isFinite(rows[row]);
  }
  const bool observed = rows[OBSERVED] != 0 && !formula::isNan(rows[TARGET]);
  rows[OBSERVED] = finite ? observed : formula::notANumber();
  rows[CONTROLLED] = rows[CONTROLLED] != 0;
  for (int row = 0; row < ROWS; row++) rowOf(batch, row, k)[q] = row < TARGET || observed ? rows[row] : 0;
}
