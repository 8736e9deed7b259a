// The stand-in libcuda: the device, contexts, streams and graphs.
#include "driver.h"

#include <cstdio>
#include <cstdlib>
#include <set>
#include <vector>

namespace standin {

std::map<std::string, long> counters = {
    {"capacity", getenv("STAND_IN_BYTES") ? atol(getenv("STAND_IN_BYTES")) : 8L << 30},
    {"reverse", getenv("STAND_IN_REVERSE") != nullptr},
    {"trace", getenv("STAND_IN_TRACE") != nullptr},
    {"driver", 12060},
    {"compiler", 12},
    {"architecture", 75}};

namespace {

using Graph = std::vector<std::function<bool()>>;

bool initialised, spoilt;
thread_local std::vector<void*> contexts;
std::set<void*> streams;
void* captured;
Graph recording;

int run(const Graph& graph) {
  if (++counters["launches"] == counters["failLaunch"]) return counters["fault"] = LAUNCH_FAILED, 0;
  Open open;
  for (auto& work : graph) {
    counters["kernels"]++;
    if (!work()) return counters["fault"] = ILLEGAL_ADDRESS, 0;
  }
  return 0;
}

int destroy(Graph* graph) {
  delete graph;
  track(-1);
  return 0;
}

}  // namespace

bool hasContext() { return !contexts.empty(); }

int ready() {
  if (!initialised) return NOT_INITIALIZED;
  return hasContext() ? (int)counters["fault"] : refuse(INVALID_CONTEXT, "no current context");
}

int released() { return track(-1), counters["fault"]; }

void track(int change) { counters["alive"] += change; }

int refuse(int code, const char* why) {
  counters["refusals"]++;
  std::fprintf(stderr, "stand-in: %s\n", why);
  return code;
}

bool spoilsCapture() {
  if (captured) spoilt = refuse(true, "this call is not allowed while a stream is captured");
  return captured;
}

int submit(void* stream, std::function<bool()> work) {
  if (int code = ready()) return code;
  if (stream && !streams.count(stream)) return refuse(INVALID_HANDLE, "an unknown stream");
  if (!captured) return run({work});
  if (stream != captured) return spoilsCapture() * CAPTURE_IMPLICIT;
  if (++counters["launches"] == counters["failLaunch"]) spoilt = true;
  recording.push_back(work);
  return spoilt ? CAPTURE_INVALIDATED : 0;
}

}  // namespace standin

using namespace standin;

extern "C" {

long standInGet(const char* name) { return counters[name]; }
void standInSet(const char* name, long value) { counters[name] = value; }

int cuInit(unsigned flags) {
  if (counters["failInit"]) return counters["failInit"];
  initialised |= flags == 0;
  return flags ? INVALID_VALUE : 0;
}

int cuDriverGetVersion(int* version) { return *version = counters["driver"], 0; }
int cuDeviceGetCount(int* count) { return *count = 1, initialised ? 0 : NOT_INITIALIZED; }
int cuDeviceGet(int* device, int number) { return *device = 0, number ? INVALID_DEVICE : 0; }
int cuDeviceGetName(char* name, int size, int) {
  return std::snprintf(name, size, "stand-in on the host (not a GPU)"), 0;
}

// Only the compute capability, and one multiprocessor.
int cuDeviceGetAttribute(int* value, int which, int) {
  enum { MULTIPROCESSORS = 16, MAJOR = 75, MINOR = 76 };
  *value = which == MULTIPROCESSORS ? 1 : which == MAJOR
      ? counters["architecture"] / 10 : counters["architecture"] % 10;
  return which == MULTIPROCESSORS || which == MAJOR || which == MINOR
      ? 0 : refuse(INVALID_VALUE, "an attribute that the stand-in lacks");
}

int cuCtxCreate_v2(void** context, unsigned, int device) {
  if (!initialised || device) return initialised ? INVALID_DEVICE : NOT_INITIALIZED;
  if (counters["fault"]) return counters["fault"];
  contexts.push_back(*context = new char);
  return track(1), 0;
}

int cuCtxDestroy_v2(void* context) {
  if (!hasContext() || context != contexts.back()) return refuse(INVALID_CONTEXT, "destroying another context");
  contexts.pop_back();
  delete (char*)context;
  return released();
}

// Work runs at once, in order. That is true of a card only between a blocking stream and synchronous copies.
int cuStreamCreate(void** stream, unsigned flags) {
  if (int code = ready()) return code;
  if (flags) return refuse(INVALID_VALUE, "the stand-in cannot show the races of a non-blocking stream");
  streams.insert(*stream = new char);
  return track(1), 0;
}

int cuStreamDestroy_v2(void* stream) {
  if (!streams.erase(stream)) return refuse(INVALID_HANDLE, "an unknown stream");
  delete (char*)stream;
  return released();
}

int cuStreamSynchronize(void* stream) {
  if (int code = ready()) return code;
  if (!streams.count(stream)) return refuse(INVALID_HANDLE, "an unknown stream");
  counters["waits"]++;
  return spoilsCapture() * CAPTURE_UNSUPPORTED;
}

int cuStreamBeginCapture_v2(void* stream, int mode) {
  if (int code = ready()) return code;
  if (!streams.count(stream)) return refuse(CAPTURE_UNSUPPORTED, "only a created stream can be captured");
  if (captured || mode < 0 || mode > 2) return refuse(ILLEGAL_STATE, "a capture within a capture, or a bad mode");
  captured = stream;
  spoilt = false;
  return 0;
}

int cuStreamEndCapture(void* stream, Graph** graph) {
  if (!captured || stream != captured) return refuse(ILLEGAL_STATE, "the stream is not being captured");
  captured = nullptr;
  *graph = spoilt ? nullptr : (track(1), new Graph(recording));
  recording.clear();
  return spoilt ? CAPTURE_INVALIDATED : 0;
}

int cuGraphInstantiateWithFlags(Graph** executable, Graph* graph, unsigned long long flags) {
  if (int code = ready()) return code;
  if (!graph || flags) return refuse(INVALID_VALUE, "no graph, or flags that the stand-in lacks");
  *executable = new Graph(*graph);
  return track(1), 0;
}

int cuGraphLaunch(Graph* executable, void* stream) {
  if (int code = ready()) return code;
  if (!streams.count(stream)) return refuse(INVALID_HANDLE, "an unknown stream");
  return spoilsCapture() ? CAPTURE_UNSUPPORTED : run(*executable);
}

int cuGraphDestroy(Graph* graph) { return destroy(graph); }
int cuGraphExecDestroy(Graph* executable) { return destroy(executable); }
}
