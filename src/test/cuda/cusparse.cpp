// The stand-in libcusparse: the product of a CSR matrix with a vector or a row-major matrix, in both precisions.
#include <cstdint>
#include <cstring>

#include "device.h"

using namespace standin;

namespace {

enum Status { NOT_INITIALIZED = 1, INVALID_VALUE = 3, EXECUTION_FAILED = 6, NOT_SUPPORTED = 10 };
enum { R_32F = 0, R_64F = 1, INDEX_32I = 2, ORDER_ROW = 2, SPMV_CSR_ALG2 = 3, SPMM_CSR_ALG2 = 6 };

struct Handle {
  void* stream;
};

struct Sparse {
  int64_t rows, columns, entries;
  const int *starts, *indices;
  const void* values;
  int type;
};

struct Dense {
  int64_t rows, width;
  void* values;
  int type;
};

template <class T>
int create(T** result, T value) {
  *result = new T(value);
  return track(1), 0;
}

template <class T>
int destroy(T* object) {
  delete object;
  return track(-1), 0;
}

size_t workBytes(const Sparse& a) { return 64 + a.entries / 4; }

template <class T>
bool multiply(T alpha, Sparse a, Dense in, T beta, Dense out, void* work) {
  const T *values = (const T*)a.values, *x = (const T*)in.values;
  T* y = (T*)out.values;
  const int64_t width = in.width, xSize = in.rows * width, ySize = out.rows * width;
  if (!isDevice(a.starts, 4 * (a.rows + 1), 4) || !isDevice(a.indices, 4 * a.entries, 4) ||
      !isDevice(values, sizeof(T) * a.entries) || !isDevice(x, sizeof(T) * xSize, 16) ||
      !isDevice(y, sizeof(T) * ySize, 16) || !isDevice(work, workBytes(a))) {
    return refuse(false, "an array or the work space of a product is too short, misaligned or freed");
  }
  if (x < y + ySize && y < x + xSize) return refuse(false, "x and y overlap");
  if (a.starts[0] != 0 || a.starts[a.rows] != a.entries) return refuse(false, "row offsets do not span the entries");
  std::memset(work, 0xFF, workBytes(a));
  for (int64_t i = 0; i < a.rows; i++) {
    for (int k = a.starts[i]; k < a.starts[i + 1]; k++) {
      if (a.indices[k] <= (k > a.starts[i] ? a.indices[k - 1] : -1) || a.indices[k] >= a.columns) {
        return refuse(false, "column indices that are unsorted, doubled or out of range");
      }
    }
    for (int64_t c = 0; c < width; c++) {
      T sum = 0;
      for (int k = a.starts[i]; k < a.starts[i + 1]; k++) sum += values[k] * x[a.indices[k] * width + c];
      // y is read even for beta = 0: no promise says it is not.
      y[i * width + c] = alpha * sum + beta * y[i * width + c];
    }
  }
  return true;
}

// The arguments of y = alpha A x + beta y. It is plain if nothing is transposed and the algorithm fits.
struct Product {
  bool plain;
  void *alpha, *beta;
  Sparse* a;
  Dense *x, *y;
  int type;

  int bufferSize(size_t* bytes) const {
    if (!plain || a->type != type || x->type != type || y->type != type) {
      return refuse(NOT_SUPPORTED, "a transpose, mixed types or an algorithm that the stand-in lacks");
    }
    if (a->columns != x->rows || a->rows != y->rows || x->width != y->width) {
      return refuse(INVALID_VALUE, "sizes that do not fit");
    }
    if (!alpha || !beta || inArena(alpha) || inArena(beta)) return refuse(INVALID_VALUE, "scalars must be on the host");
    return *bytes = workBytes(*a), 0;
  }

  template <class T>
  std::function<bool()> work(void* room) const {
    return std::bind(multiply<T>, *(T*)alpha, *a, *x, *(T*)beta, *y, room);
  }

  int run(Handle* handle, void* room) const {
    size_t bytes;
    if (int code = bufferSize(&bytes)) return code;
    return submit(handle->stream, type == R_32F ? work<float>(room) : work<double>(room)) ? EXECUTION_FAILED : 0;
  }
};

}  // namespace

extern "C" {

int cusparseCreate(Handle** handle) {
  return hasContext() && !spoilsCapture() && !standInGet("failSparse") ? create(handle, {nullptr}) : NOT_INITIALIZED;
}

int cusparseDestroy(Handle* handle) { return destroy(handle); }
int cusparseGetVersion(Handle*, int* version) { return *version = 0, 0; }
int cusparseSetStream(Handle* handle, void* stream) { return handle->stream = stream, 0; }

int cusparseCreateCsr(Sparse** a, int64_t rows, int64_t columns, int64_t entries, int* starts, int* indices,
                      void* values, int startType, int indexType, int base, int type) {
  if (startType != INDEX_32I || indexType != INDEX_32I || base || (type != R_32F && type != R_64F)) {
    return refuse(NOT_SUPPORTED, "types that the stand-in lacks");
  }
  if (rows < 2 || columns < 2 || entries < 0 || entries > rows * columns || !starts || !indices || !values) {
    return refuse(INVALID_VALUE, "a sparse matrix of a bad size, or without arrays");
  }
  return create(a, {rows, columns, entries, starts, indices, values, type});
}

int cusparseCreateDnVec(Dense** x, int64_t size, void* values, int type) {
  return size > 0 && values ? create(x, {size, 1, values, type}) : refuse(INVALID_VALUE, "a bad vector");
}

int cusparseCreateDnMat(Dense** x, int64_t rows, int64_t width, int64_t leading, void* values, int type, int order) {
  const bool sound = rows > 0 && width > 0 && leading == width && values && order == ORDER_ROW;
  return sound ? create(x, {rows, width, values, type})
               : refuse(INVALID_VALUE, "not a row-major matrix without padding");
}

int cusparseDnVecSetValues(Dense* x, void* values) { return x->values = values, values ? 0 : INVALID_VALUE; }
int cusparseDnMatSetValues(Dense* x, void* values) { return cusparseDnVecSetValues(x, values); }
int cusparseDestroySpMat(Sparse* a) { return destroy(a); }
int cusparseDestroyDnVec(Dense* x) { return destroy(x); }
int cusparseDestroyDnMat(Dense* x) { return destroy(x); }

int cusparseSpMV_bufferSize(Handle*, int operation, void* alpha, Sparse* a, Dense* x, void* beta, Dense* y, int type,
                            int algorithm, size_t* bytes) {
  return Product{!operation && algorithm == SPMV_CSR_ALG2, alpha, beta, a, x, y, type}.bufferSize(bytes);
}

int cusparseSpMV(Handle* handle, int operation, void* alpha, Sparse* a, Dense* x, void* beta, Dense* y, int type,
                 int algorithm, void* work) {
  return Product{!operation && algorithm == SPMV_CSR_ALG2, alpha, beta, a, x, y, type}.run(handle, work);
}

int cusparseSpMM_bufferSize(Handle*, int onA, int onX, void* alpha, Sparse* a, Dense* x, void* beta, Dense* y, int type,
                            int algorithm, size_t* bytes) {
  return Product{!onA && !onX && algorithm == SPMM_CSR_ALG2, alpha, beta, a, x, y, type}.bufferSize(bytes);
}

int cusparseSpMM(Handle* handle, int onA, int onX, void* alpha, Sparse* a, Dense* x, void* beta, Dense* y, int type,
                 int algorithm, void* work) {
  return Product{!onA && !onX && algorithm == SPMM_CSR_ALG2, alpha, beta, a, x, y, type}.run(handle, work);
}
}
