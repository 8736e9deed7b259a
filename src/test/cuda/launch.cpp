// Modules and launches. A module is a shared object that the stand-in compiler made. Threads run one after the other,
// forwards or in reverse; a kernel with barriers gets a fibre for each thread.
#include <dlfcn.h>
#include <sys/mman.h>
#include <ucontext.h>

#include <cstdint>
#include <vector>

#include "driver.h"
#include "kernel.h"

standin::Index threadIdx, blockIdx, blockDim, gridDim;

namespace standin {
namespace {

constexpr size_t STACK = 1 << 15, MAX_THREADS = 1024, MAX_PARAMETER_BYTES = 4096;

std::map<const Entry*, std::string> names;

struct Module {
  void* library;
  int file;
};

const Entry* kernel;
void** arguments;
ucontext_t scheduler, fibres[MAX_THREADS];
alignas(64) char stacks[MAX_THREADS][STACK];
bool onFibre, waiting, diverged;
size_t current;

size_t volume(Index size) { return size_t(size.x) * size.y * size.z; }

Index place(size_t k, Index size, bool reverse) {
  if (reverse) k = volume(size) - 1 - k;
  return {unsigned(k % size.x), unsigned(k / size.x % size.y), unsigned(k / size.x / size.y)};
}

void body() { kernel->run(arguments); }

// Runs a thread up to its next barrier or its end, and says whether it waits at a barrier.
bool resume(size_t thread, bool start, bool reverse) {
  if (start) {
    getcontext(&fibres[thread]);
    fibres[thread].uc_stack = {stacks[thread], 0, STACK};
    fibres[thread].uc_link = &scheduler;
    makecontext(&fibres[thread], body, 0);
  }
  threadIdx = place(current = thread, blockDim, reverse);
  waiting = false;
  onFibre = true;
  swapcontext(&scheduler, &fibres[thread]);
  onFibre = false;
  return waiting;
}

// All threads of a block must reach the same barriers, so the first one shows whether there are any.
void runBlock(bool reverse) {
  const size_t threads = volume(blockDim);
  if (!resume(0, true, reverse)) {
    for (size_t t = 1; t < threads; t++) threadIdx = place(t, blockDim, reverse), body();
    return;
  }
  for (size_t t = 1; t < threads; t++) diverged |= !resume(t, true, reverse);
  for (bool more = true; more && !diverged;) {
    more = resume(0, false, reverse);
    for (size_t t = 1; t < threads; t++) diverged |= resume(t, false, reverse) != more;
  }
}

// Any eight bytes that point into device memory must point at a live allocation.
bool pointersAreLive(const std::vector<char>& bytes) {
  for (size_t at = 0; at + 8 <= bytes.size(); at += 8) {
    const void* address = argument<const void*>(&bytes[at]);
    if (inArena(address) && !isDevice(address, 0, 4)) return false;
  }
  return true;
}

}  // namespace
}  // namespace standin

using namespace standin;

extern "C" {

void __syncthreads() {
  diverged |= !onFibre;
  waiting = true;
  if (onFibre) swapcontext(&fibres[current], &scheduler);
}

// An image is "STAND-IN", a length, and a shared object.
int cuModuleLoadData(Module** module, const char* image) {
  if (int code = ready()) return code;
  if (spoilsCapture()) return CAPTURE_UNSUPPORTED;
  if (std::memcmp(image, "STAND-IN", 8)) return refuse(INVALID_IMAGE, "not an image of the stand-in compiler");
  const ssize_t size = argument<int64_t>(image + 8);
  const int file = memfd_create("kernels", 0);
  if (write(file, image + 16, size) != size) return INVALID_IMAGE;
  void* library = dlopen(("/proc/self/fd/" + std::to_string(file)).c_str(), RTLD_NOW);
  if (!library) return refuse(INVALID_IMAGE, dlerror());
  *module = new Module{library, file};
  return track(1), 0;
}

int cuModuleUnload(Module* module) {
  dlclose(module->library);
  close(module->file);
  delete module;
  return track(-1), 0;
}

int cuModuleGetFunction(const Entry** function, Module* module, const char* name) {
  *function = (const Entry*)dlsym(module->library, (std::string(name) + "_entry").c_str());
  names[*function] = name;
  return *function ? 0 : NOT_FOUND;
}

int cuLaunchKernel(const Entry* function, unsigned gx, unsigned gy, unsigned gz, unsigned bx, unsigned by, unsigned bz,
                   unsigned sharedBytes, void* stream, void** parameters, void** extra) {
  const Index grid{gx, gy, gz}, block{bx, by, bz};
  if (!volume(grid) || gx > INT32_MAX || gy > 65535 || gz > 65535 || !volume(block) || volume(block) > MAX_THREADS || bz > 64) {
    return refuse(INVALID_VALUE, "a grid or block outside the limits");
  }
  if (sharedBytes || extra || !parameters) return refuse(INVALID_VALUE, "a form of launch that the stand-in lacks");
  std::vector<std::vector<char>> values;
  size_t total = 0;
  for (int k = 0; k < function->count; k++) {
    values.emplace_back((char*)parameters[k], (char*)parameters[k] + function->sizes[k]);
    total += (function->sizes[k] + 7) / 8 * 8;
  }
  if (total > MAX_PARAMETER_BYTES) return refuse(INVALID_VALUE, "too many bytes of parameters");
  return submit(stream, [=]() mutable {
    std::vector<void*> pointers;
    for (auto& value : values) {
      if (!pointersAreLive(value)) return (bool)refuse(false, "a kernel got a pointer to freed memory");
      pointers.push_back(value.data());
    }
    kernel = function, arguments = pointers.data(), gridDim = grid, blockDim = block, diverged = false;
    counters["kernel:" + names[function]]++;
    const bool reverse = counters["reverse"];
    for (size_t b = 0; b < volume(grid) && !diverged; b++) blockIdx = place(b, grid, reverse), runBlock(reverse);
    return !diverged || refuse(false, "the threads of a block did not reach the same barriers");
  });
}
}
