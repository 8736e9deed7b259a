// Modules and launches. A module is a shared object that the stand-in compiler made.
#include <dlfcn.h>
#include <sys/mman.h>

#include <vector>

#include "driver.h"
#include "threads.h"

namespace standin {
namespace {

constexpr size_t MAX_PARAMETER_BYTES = 4096;

struct Module {
  void* library;
  int file;
};

// Only a traced module counts its operations.
struct Function {
  std::string name, variant;
  long* operations;
};

std::map<const Entry*, Function> functions;

// A cubin is "STAND-IN", a length, and a shared object. It runs only on sm_75. PTX is "//STAND-IN" and the same object
// as text, up to a zero.
std::string objectOf(const char* image) {
  if (!std::strncmp(image, "STAND-IN", 8) && counters["architecture"] == 75) {
    return {image + 16, argument<size_t>(image + 8)};
  }
  std::string object;
  if (std::strncmp(image, "//STAND-IN", 10)) return object;
  for (image += 10; *image; image += 2) object += char((image[0] - 'a') * 16 + image[1] - 'a');
  counters["ptxModules"]++;
  return object;
}

bool run(const Entry* kernel, void** arguments, Index grid, Index block) {
  const Function& function = functions[kernel];
  counters["kernel:" + function.name]++;
  counters["threads:" + function.name] = volume(grid) * volume(block);
  if (function.operations) {
    function.operations[0] = function.operations[1] = 0;
    traceLaunchBegins(function.name + function.variant, volume(grid) * volume(block));
  }
  const bool converged = runGrid(kernel, arguments, grid, block, counters["reverse"]);
  const std::string race = function.operations ? traceLaunchEnds(function.operations) : "";
  if (!race.empty()) return counters["races"]++, refuse(false, (function.name + " has " + race).c_str());
  return converged || refuse(false, "the threads of a block or a warp did not reach the same barriers");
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

int cuModuleLoadData(Module** module, const char* image) {
  if (int code = ready()) return code;
  if (spoilsCapture()) return CAPTURE_UNSUPPORTED;
  const std::string object = objectOf(image);
  if (object.empty()) return refuse(INVALID_IMAGE, "not an image of the stand-in compiler for this card");
  const int file = memfd_create("kernels", 0);
  if (write(file, object.data(), object.size()) != (ssize_t)object.size()) return INVALID_IMAGE;
  void* library = dlopen(("/proc/self/fd/" + std::to_string(file)).c_str(), RTLD_NOW);
  if (!library) return refuse(INVALID_IMAGE, dlerror());
  *module = new Module{library, file};
  return track(1), 0;
}

int cuModuleUnload(Module* module) {
  dlclose(module->library);
  close(module->file);
  delete module;
  return released();
}

int cuModuleGetFunction(const Entry** function, Module* module, const char* name) {
  *function = (const Entry*)dlsym(module->library, (std::string(name) + "_entry").c_str());
  functions[*function] = {name, (const char*)dlsym(module->library, "standInVariant"),
                          (long*)dlsym(module->library, "standInOperations")};
  return *function ? 0 : NOT_FOUND;
}

int cuLaunchKernel(const Entry* function, unsigned gx, unsigned gy, unsigned gz, unsigned bx, unsigned by, unsigned bz,
                   unsigned sharedBytes, void* stream, void** parameters, void** extra) {
  const Index grid{gx, gy, gz}, block{bx, by, bz};
  if (!volume(grid) || gx > INT32_MAX || gy > 65535 || gz > 65535 || !volume(block) || volume(block) > MAX_THREADS ||
      bz > 64) {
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
    return run(function, pointers.data(), grid, block);
  });
}
}
