// Lets g++ compile a .cu file. The stand-in compiler includes this first, and adds an ENTRY for each kernel.
#pragma once
#include <cmath>
#include <cstddef>
#include <cstring>
#include <utility>

namespace standin {

struct Index {
  unsigned x, y, z;
};

// What the driver needs to launch a kernel.
struct Entry {
  int count;
  const size_t* sizes;
  void (*run)(void** arguments);
};

template <class T>
__attribute__((no_sanitize("thread"))) T argument(const void* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

template <auto kernel>
struct Launcher;

template <class... T, void (*kernel)(T...)>
struct Launcher<kernel> {
  static constexpr size_t sizes[] = {sizeof(T)...};

  template <size_t... k>
  __attribute__((no_sanitize("thread"))) static void call(void** arguments, std::index_sequence<k...>) {
    kernel(argument<T>(arguments[k])...);
  }

  __attribute__((no_sanitize("thread"))) static void run(void** arguments) {
    call(arguments, std::index_sequence_for<T...>());
  }

  static constexpr Entry entry{sizeof...(T), sizes, run};
};

}  // namespace standin

extern "C" {
extern standin::Index threadIdx, blockIdx, blockDim, gridDim;
void __syncthreads();
void __syncwarp(unsigned mask = ~0u);
unsigned standInLane();
unsigned long standInShuffle(unsigned mask, unsigned long value, unsigned lane);
}

// Shuffles, for whole warps only.
template <class T>
T __shfl_sync(unsigned mask, T value, int lane, int width = 32) {
  unsigned long bits = 0;
  std::memcpy(&bits, &value, sizeof value);
  bits = standInShuffle(mask, bits, standInLane() / width * width + lane % width);
  return standin::argument<T>(&bits);
}

template <class T>
T __shfl_down_sync(unsigned mask, T value, unsigned distance, int width = 32) {
  const int own = standInLane() % width;
  return __shfl_sync(mask, value, own + (int)distance < width ? own + distance : own, width);
}

template <class T>
T __shfl_xor_sync(unsigned mask, T value, int bits) {
  return __shfl_sync(mask, value, standInLane() ^ bits);
}

#define __global__
#define __device__
#define __shared__ static
#define ENTRY(name) extern "C" const standin::Entry name##_entry = standin::Launcher<name>::entry;
