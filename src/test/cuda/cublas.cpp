// The stand-in libcublas: the routines on vectors that we call, in both precisions.
#include "device.h"

using namespace standin;

namespace {

enum Status { NOT_INITIALIZED = 1, INVALID_VALUE = 7, EXECUTION_FAILED = 13 };
enum { SIDE_LEFT = 0, SIDE_RIGHT = 1 };

struct Handle {
  void* stream;
  bool scalarsOnDevice;
};

template <class T>
struct Strided {
  T* at;
  long count, stride;

  T& operator[](long k) const { return at[k * stride]; }
  bool isLive() const { return count == 0 || isDevice(at, sizeof(T) * ((count - 1) * stride + 1), sizeof(T)); }
};

// Runs each(k) for the entries of x and y.
template <class T, class Each>
int over(Handle* handle, Strided<T> x, Strided<T> y, Each each) {
  if (y.count < 0 || x.stride < 1 || y.stride < 1) return refuse(INVALID_VALUE, "a bad size or stride");
  return submit(handle->stream, [=] {
    if (!x.isLive() || !y.isLive()) return refuse(false, "a vector is too short or freed");
    for (long k = 0; k < y.count; k++) each(k);
    return 1;
  }) ? EXECUTION_FAILED : 0;
}

bool isHostScalar(Handle* handle, const void* scalar) { return scalar && !inArena(scalar) && !handle->scalarsOnDevice; }

template <class T>
int scal(Handle* handle, const T* scalar, Strided<T> y) {
  if (!isHostScalar(handle, scalar)) return refuse(INVALID_VALUE, "a scalar that does not fit the pointer mode");
  return over(handle, y, y, [=, factor = *scalar](long k) { y[k] *= factor; });
}

template <class T>
int axpy(Handle* handle, const T* scalar, Strided<T> x, Strided<T> y) {
  if (!isHostScalar(handle, scalar) || x.at == y.at) return refuse(INVALID_VALUE, "a bad scalar, or x is y");
  return over(handle, x, y, [=, factor = *scalar](long k) { y[k] += factor * x[k]; });
}

template <class T>
int copy(Handle* handle, Strided<T> x, Strided<T> y) {
  return x.at == y.at ? refuse(INVALID_VALUE, "x is y") : over(handle, x, y, [=](long k) { y[k] = x[k]; });
}

// C = diag(x) A or A diag(x), for matrices without padding. C may be A.
template <class T>
int dgmm(Handle* handle, int side, int m, int n, T* a, int lda, T* x, int stride, T* c, int ldc) {
  const Strided<T> diagonal{x, side == SIDE_LEFT ? m : n, stride};
  if ((side != SIDE_LEFT && side != SIDE_RIGHT) || m < 1 || lda != m || ldc != m || !diagonal.isLive()) {
    return refuse(INVALID_VALUE, "a bad side, leading dimension or diagonal");
  }
  const long size = long(m) * n;
  return over<T>(handle, {a, size, 1}, {c, size, 1},
                 [=](int k) { c[k] = a[k] * diagonal[side == SIDE_LEFT ? k % m : k / m]; });
}

}  // namespace

extern "C" {

int cublasCreate_v2(Handle** handle) {
  if (!hasContext() || spoilsCapture() || standInGet("failBlas")) return NOT_INITIALIZED;
  *handle = new Handle{nullptr, false};
  return track(1), 0;
}

int cublasDestroy_v2(Handle* handle) {
  delete handle;
  return track(-1), 0;
}

int cublasGetVersion_v2(Handle*, int* version) { return *version = 0, 0; }
int cublasSetStream_v2(Handle* handle, void* stream) { return handle->stream = stream, 0; }
int cublasSetPointerMode_v2(Handle* handle, int mode) { return handle->scalarsOnDevice = mode, 0; }
int cublasGetPointerMode_v2(Handle* handle, int* mode) { return *mode = handle->scalarsOnDevice, 0; }

#define ROUTINES(P, T) \
  int cublas##P##scal_v2(Handle* h, int n, T* a, T* y, int dy) { return scal<T>(h, a, {y, n, dy}); } \
  int cublas##P##axpy_v2(Handle* h, int n, T* a, T* x, int dx, T* y, int dy) { \
    return axpy<T>(h, a, {x, n, dx}, {y, n, dy}); \
  } \
  int cublas##P##copy_v2(Handle* h, int n, T* x, int dx, T* y, int dy) { return copy<T>(h, {x, n, dx}, {y, n, dy}); } \
  int cublas##P##dgmm(Handle* h, int side, int m, int n, T* a, int lda, T* x, int dx, T* c, int ldc) { \
    return dgmm(h, side, m, n, a, lda, x, dx, c, ldc); \
  }
ROUTINES(S, float)
ROUTINES(D, double)

// A result on the host would make each call wait.
int cublasDdot_v2(Handle* handle, int n, double* x, int dx, double* y, int dy, double* result) {
  if (!handle->scalarsOnDevice || !isDevice(result, 8)) {
    return refuse(INVALID_VALUE, "the result must stay on the device");
  }
  const Strided<double> left{x, n, dx}, right{y, n, dy};
  return submit(handle->stream, [=] {
    if (!left.isLive() || !right.isLive()) return refuse(false, "a vector is too short or freed");
    long double sum = 0;
    for (long k = 0; k < n; k++) sum += left[k] * right[k];
    return *result = sum, 1;
  }) ? EXECUTION_FAILED : 0;
}
}
