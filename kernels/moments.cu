// What the set-up of a mesh needs of the data: CellMoments. Follows batches.cu.

// `lanes` threads for each row of each cell. totals is [row below FORCE][cell], and loads [row - FORCE][cell][i].
extern "C" __global__ void dataMoments(int count, int lanes, Batch batch, int cells, const double* shares,
                                       double* totals, double* loads) {
  const bool active = thread() < count;
  const int group = (int)thread() / lanes, row = group / (int)batch.size, k = group % (int)batch.size;
  double sums[NODES] = {};
  for (int q = threadIdx.x % lanes; active && q < batch.points; q += lanes) {
    double at[CORNERS];
    for (int corner = 0; corner < CORNERS; corner++) at[corner] = batch.barycentric[corner * batch.points + q];
    // A region's points are counted, which is exact.
    const double weight = batch.weights[q] * weightAt(shares, (int)batch.first + k, at);
    const double share = rowOf(batch, row, k)[q] * (row == OBSERVED || row == CONTROLLED ? 1 : weight);
    for (int i = 0; i < NODES; i++) sums[i] += row < FORCE ? share : share * basis(i, at);
  }
  const long long place = (long long)(row < FORCE ? row : row - FORCE) * cells + batch.first + k;
  const int wanted = !active ? 0 : row < FORCE ? 1 : NODES;
  sumOverLanes(sums, lanes, wanted, row < FORCE ? totals + place : loads + place * NODES);
}
