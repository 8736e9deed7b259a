// The operations of a formula that C lacks or defines otherwise than Java, under the names of Operation. A condition is
// 1 or 0, and NaN if an operand is. The code that CudaFormulas generates follows this file.

namespace formula {

// For the constants that have no literal.
__device__ inline double fromBits(unsigned long long bits) {
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

__device__ inline bool isNan(double a) { return a != a; }
__device__ inline bool isFinite(double a) { return fabs(a) <= 0x1.fffffffffffffp1023; }
__device__ inline double notANumber() { return fromBits(0x7ff8000000000000ULL); }

__device__ inline double add(double a, double b) { return a + b; }
__device__ inline double subtract(double a, double b) { return a - b; }
__device__ inline double divide(double a, double b) { return a / b; }

// Never fused with a sum, so that what cancels to zero on the CPU does so here, under a root or in a comparison.
__device__ inline double multiply(double a, double b) {
#ifdef __CUDA_ARCH__
  return __dmul_rn(a, b);
#else
  return a * b;
#endif
}

__device__ inline double unlessNan(double a, double b, double value) {
  return isNan(a) || isNan(b) ? notANumber() : value;
}

__device__ inline double less(double a, double b) { return unlessNan(a, b, a < b); }
__device__ inline double less_or_equal(double a, double b) { return unlessNan(a, b, a <= b); }
__device__ inline double equal(double a, double b) { return unlessNan(a, b, a == b); }
__device__ inline double select(double c, double a, double b) { return isNan(c) ? c : c != 0 ? a : b; }

// -0 comes before +0.
__device__ inline bool before(double a, double b) { return a < b || (a == b && copysign(1.0, a) < 0); }
__device__ inline double min(double a, double b) { return unlessNan(a, b, before(a, b) ? a : b); }
__device__ inline double max(double a, double b) { return unlessNan(a, b, before(a, b) ? b : a); }

__device__ inline double abs(double a) { return fabs(a); }
__device__ inline double sign(double a) { return a > 0 ? 1 : a < 0 ? -1 : a; }
__device__ inline double pow(double a, double b) { return fabs(a) == 1 && !isFinite(b) ? notANumber() : ::pow(a, b); }

}  // namespace formula
