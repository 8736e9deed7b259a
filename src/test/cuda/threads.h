// What launches, threads and the trace share.
#pragma once
#include <cstdint>
#include <string>

#include "kernel.h"

namespace standin {

constexpr int MAX_THREADS = 1024, WARP = 32;
constexpr const Index* BUILT_IN[] = {&threadIdx, &blockIdx, &blockDim, &gridDim};

// Who runs now. Each block and each of its barriers begins a phase, and no number is used twice.
struct Position {
  int thread;
  uint32_t phase, blockPhase, warpBarriers;
};

extern __attribute__((visibility("hidden"))) Position position;
extern __attribute__((visibility("hidden"))) bool tracing;

inline size_t volume(Index size) { return size_t(size.x) * size.y * size.z; }

// False if the threads of a block, or of a warp, did not reach the same barriers and shuffles.
bool runGrid(const Entry* kernel, void** arguments, Index grid, Index block, bool reverse);

// Whether an address is a thread's own, or a built-in variable.
bool isPrivate(const void* address);

void traceLaunchBegins(const std::string& kernel, size_t threads);

// The warp has reached a barrier of its block, or its end.
void traceWarpEnds();

// Takes the operations in single and double precision. Returns a race that was found, or nothing.
std::string traceLaunchEnds(const long* operations);

}  // namespace standin
