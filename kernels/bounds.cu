// The work on the bounds of the control, a thread a point. BoundKernels gives the formulas. Where the control does not
// act, it stays as it is and every other result is zero. The upper bound may be infinite.

struct Bounds {
  double lower;
  double upper;
  double wallDrag;
  const double* controlled;  // Null for everywhere.
};

struct Barrier {
  double mu;
  double caution;
  double growth;
};

struct Advance {
  double mu;
  double length;
  double kept;
  double growth;
  double bend;
};

enum Measure { EFFECT, RELATIVE, BARRIER };

__device__ inline long long thread() { return (long long)blockIdx.x * blockDim.x + threadIdx.x; }

__device__ inline bool acts(const Bounds& b, long long k) { return !b.controlled || b.controlled[k] != 0; }

__device__ inline double between(double least, double value, double most) { return fmax(least, fmin(value, most)); }

extern "C" __global__ void measure(int points, Bounds b, int kind, const double* u, const double* v, double* out) {
  const long long k = thread();
  if (k >= points) return;
  const double drag = b.wallDrag + u[k];
  // With no upper bound the share is NaN, which fmin passes over.
  out[k] = !acts(b, k)        ? 0.0
           : kind == EFFECT   ? fabs(v[k]) * drag
           : kind == RELATIVE ? v[k] / (drag * drag)
                              : -log((u[k] - b.lower) / b.wallDrag * fmin(1.0, (b.upper - u[k]) / (b.upper - b.lower)));
}

extern "C" __global__ void projectStep(int points, Bounds b, const double* u, const double* g, const double* gamma,
                                        double* out) {
  const long long k = thread();
  if (k < points) out[k] = acts(b, k) ? between(b.lower , u[k] - g[k] / gamma[k], b.upper ) : u[k];
}

extern "C" __global__ void startMultipliers(int points, Bounds b, const double* u, const double* g, double mu,
                                            double* lambda) {
  const long long k = thread();
  if (k >= points) return;
  const double gap = b.upper - u[k];
  lambda[2 * k] = acts(b, k) ? fmax(g[k], 0.0) + mu / (u[k] - b.lower) : 0.0;
  lambda[2 * k + 1] = acts(b, k) ? (fmax(-g[k], 0.0) * fmin(gap, b.wallDrag + u[k]) + mu) / gap : 0.0;
}

extern "C" __global__ void barrierModel(int points, Bounds b, const double* u, const double* g, const double* lambda,
                                        const double* curvature, Barrier barrier, double* slope, double* sensitivity) {
  const long long k = thread();
  if (k >= points) return;
  const double below = u[k] - b.lower, above = b.upper - u[k];
  const double s = g[k] - barrier.mu / below + barrier.mu / above;
  const double room = s > 0 ? below : fmin(above, barrier.growth * (b.wallDrag + u[k]));
  const double held = lambda[2 * k] / below + lambda[2 * k + 1] / above;
  slope[k] = acts(b, k) ? s : 0.0;
  sensitivity[k] = acts(b, k) ? 1 / (curvature[k] + held + barrier.caution * fabs(s) / room) : 0.0;
}

// Newton's step for multiplier * gap = mu, kept positive and not far below mu / gap.
__device__ inline double multiplier(const Advance& step, double old, double gap, double newGap, double change) {
  const double newton = old + fmin(1.0, fabs(step.length)) * (step.mu / gap - old) - old / gap * change;
  return fmax(step.kept * fmax(old, step.mu / newGap), newton);
}

extern "C" __global__ void advance(int points, Bounds b, Advance step, const double* direction, double* u,
                                   double* lambda) {
  const long long k = thread();
  if (k >= points || !acts(b, k)) return;
  const double straight = step.length * direction[k], drag = b.wallDrag + u[k], arm = step.bend + u[k];
  const double change = step.bend > 0 ? arm * expm1(fmin(straight / arm, log(step.growth))) : straight;
  const double down = fmax(drag / step.growth - drag, (1 - step.kept) * (b.lower - u[k]));
  const double up = fmin(drag * step.growth - drag, (1 - step.kept) * (b.upper - u[k]));
  const double moved = u[k] + between(down, change, up);
  const double next = b.lower < moved && moved < b.upper ? moved : u[k];
  lambda[2 * k] = multiplier(step, lambda[2 * k], u[k] - b.lower, next - b.lower, change);
  lambda[2 * k + 1] = multiplier(step, lambda[2 * k + 1], b.upper - u[k], b.upper - next, -change);
  u[k] = next;
}

// By how much (t + sqrt(t^2 + 4 width)) / 2 exceeds max(t, 0).
__device__ inline double rounding(double t, double width) {
  return width > 0 ? 2 * width / (sqrt(t * t + 4 * width) + fabs(t)) : 0.0;
}

// One less that function's derivative.
__device__ inline double held(double t, double rounded) {
  const double share = rounded > 0 ? rounded / (2 * rounded + fabs(t)) : 0.0;
  return t > 0 ? share : 1 - share;
}

extern "C" __global__ void smoothedModel(int points, Bounds b, const double* u, const double* g, const double* gamma,
                                         const double* curvature, double mu, double* shift, double* sensitivity) {
  const long long k = thread();
  if (k >= points) return;
  const double wanted = u[k] - g[k] / gamma[k], width = mu / gamma[k];
  const double lift = rounding(wanted - b.lower, width), drop = rounding(b.upper - wanted, width);
  const double hold = fmin(1.0, held(wanted - b.lower, lift) + held(b.upper - wanted, drop));
  const double divisor = hold + (1 - hold) * curvature[k] / gamma[k];
  shift[k] = acts(b, k) ? (between(b.lower, wanted, b.upper) + lift - drop - u[k]) / divisor : 0.0;
  sensitivity[k] = acts(b, k) ? (1 - hold) / (gamma[k] * divisor) : 0.0;
}
