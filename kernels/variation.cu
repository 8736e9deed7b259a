// The total variation of the control, a thread a cell. VariationKernels gives the formulas. These run once a Newton
// step, so each thread takes the logarithms of its neighbours again.

struct Graph {
  double drag;
  double slope;
  double price;
  double faint;
  double bulkCurvature;
  double solid;
  double smoothing;
  double share;
  const int* starts;
  const int* others;
  const double* weights;
  const double* volumes;  // Zero where the control does not act.
};

__device__ inline double solidity(const Graph& g, double u) { return log1p(u / g.drag); }

__device__ inline double jumpAt(const Graph& g, const double* u, int cell, int k) {
  return solidity(g, u[cell]) - solidity(g, u[g.others[k]]);
}

__device__ inline double length(const Graph& g, double jump) { return sqrt(jump * jump + g.smoothing * g.smoothing); }

__device__ inline double curvature(const Graph& g, double jump, double dual) {
  return (1 - dual * jump / length(g, jump)) / length(g, jump);
}

extern "C" __global__ void evaluateVariation(int cells, Graph g, const double* u, double* density, double* gradient,
                                             double* curvatures) {
  const int cell = blockIdx.x * blockDim.x + threadIdx.x;
  if (cell >= cells) return;
  const double volume = g.volumes[cell];
  const double s = solidity(g, u[cell]);
  double value = volume * s * (g.slope + g.price / (s + g.faint));
  double slope = volume * (g.slope + g.price * g.faint / ((s + g.faint) * (s + g.faint)));
  for (int k = g.starts[cell]; k < g.starts[cell + 1]; k++) {
    const double jump = jumpAt(g, u, cell, k);
    value += g.weights[k] * (length(g, jump) - g.smoothing) / 2;
    slope += g.weights[k] * jump / length(g, jump);
  }
  density[cell] = volume > 0 ? value / volume : 0.0;
  const double stretch = g.drag + u[cell];
  gradient[cell] = volume > 0 ? slope / (volume * stretch) : 0.0;
  curvatures[cell] = volume > 0 ? g.bulkCurvature * u[cell] / (u[cell] + g.solid * g.drag) / (stretch * stretch) : 0.0;
}

extern "C" __global__ void linearizeVariation(int cells, Graph g, const double* u, const double* duals, double* c,
                                              double* values, double* stretch, double* weighted) {
  const int cell = blockIdx.x * blockDim.x + threadIdx.x;
  if (cell >= cells) return;
  double sum = 0;
  int diagonal = 0;
  for (int k = g.starts[cell]; k < g.starts[cell + 1]; k++) {
    const double entry = g.weights[k] * curvature(g, jumpAt(g, u, cell, k), duals[k]);
    values[k] = -entry;
    sum += entry;
    if (g.others[k] == cell) diagonal = k;
  }
  const double volume = g.volumes[cell];
  const double slope = volume > 0 ? g.drag + u[cell] : 0.0;
  const double mass = volume * slope * slope;
  values[diagonal] = volume > 0 ? sum + mass / c[cell] : 1.0;
  c[cell] = volume > 0 ? mass / (g.share * sum + mass / c[cell]) : 0.0;
  stretch[cell] = slope;
  weighted[cell] = volume * slope;
}

extern "C" __global__ void advanceDuals(int cells, Graph g, double most, const double* before, const double* after,
                                        double* duals) {
  const int cell = blockIdx.x * blockDim.x + threadIdx.x;
  if (cell >= cells) return;
  for (int k = g.starts[cell]; k < g.starts[cell + 1]; k++) {
    const double jump = jumpAt(g, before, cell, k);
    const double newton = jump / length(g, jump) + curvature(g, jump, duals[k]) * (jumpAt(g, after, cell, k) - jump);
    duals[k] = fmax(-most, fmin(newton, most));
  }
}
