// Device memory: an arena that the host cannot touch outside a call. New memory is all ones, which is NaN or -1, and
// so are the guards on both sides of an allocation.
#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "driver.h"

namespace standin {
namespace {

constexpr size_t ARENA = size_t(1) << 38, GUARD = 256, PAGE = 4096;
char* const arena = (char*)mmap(nullptr, ARENA, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
size_t used;  // Addresses are not used again while anything is alive, so a stale one is noticed.
std::map<const char*, size_t> allocations;

size_t span(size_t bytes) { return (bytes + 2 * GUARD + PAGE - 1) / PAGE * PAGE; }

bool intact(const char* guard) { return std::all_of(guard, guard + GUARD, [](char c) { return c == char(0xFF); }); }

bool intact(const std::pair<const char* const, size_t>& one) {
  return intact(one.first - GUARD) && intact(one.first + one.second);
}

int copy(void* to, const void* from, size_t bytes, const void* device, const void* host, const char* counter) {
  if (int code = ready()) return code;
  if (spoilsCapture()) return CAPTURE_UNSUPPORTED;
  if (!isDevice(device, bytes, 1) || inArena(host)) return refuse(INVALID_VALUE, "a copy leaves its allocation");
  Open open;
  if (host == to && !std::all_of(allocations.begin(), allocations.end(), [](auto& one) { return intact(one); })) {
    return refuse(ILLEGAL_ADDRESS, "something wrote past an allocation");
  }
  std::memcpy(to, from, bytes);
  counters[counter] += bytes;
  counters["waits"]++;
  return 0;
}

}  // namespace

Open::Open() { mprotect(arena, used, PROT_READ | PROT_WRITE); }
Open::~Open() { mprotect(arena, used, PROT_NONE); }

bool inArena(const void* address) { return address >= arena && address < arena + ARENA; }

bool isDevice(const void* address, size_t bytes, size_t alignment) {
  auto after = allocations.upper_bound((const char*)address);
  if (after == allocations.begin() || (size_t)address % alignment) return false;
  --after;
  return (const char*)address + bytes <= after->first + after->second;
}

}  // namespace standin

using namespace standin;

extern "C" {

int cuMemGetInfo_v2(size_t* free, size_t* total) {
  *total = counters["capacity"];
  *free = *total - counters["bytesAlive"];
  return ready();
}

int cuMemAlloc_v2(char** address, size_t bytes) {
  if (int code = ready()) return code;
  if (spoilsCapture()) return CAPTURE_UNSUPPORTED;
  if (bytes == 0) return refuse(INVALID_VALUE, "an allocation of no bytes");
  if (++counters["allocations"] == counters["failAllocation"]) return OUT_OF_MEMORY;
  if (counters["bytesAlive"] + (long)bytes > counters["capacity"] || used + span(bytes) > ARENA) return OUT_OF_MEMORY;
  *address = arena + used + GUARD;
  used += span(bytes);
  Open open;
  std::memset(*address - GUARD, 0xFF, span(bytes));
  allocations[*address] = bytes;
  counters["bytesAlive"] += bytes;
  counters["bytesPeak"] = std::max(counters["bytesPeak"], counters["bytesAlive"]);
  track(1);
  return 0;
}

int cuMemFree_v2(char* address) {
  if (!hasContext()) return ready();
  if (spoilsCapture()) return CAPTURE_UNSUPPORTED;
  auto one = allocations.find(address);
  if (one == allocations.end()) return refuse(INVALID_VALUE, "freeing what is not an allocation");
  bool sound = (Open(), intact(*one));
  madvise(address - GUARD, span(one->second), MADV_DONTNEED);
  counters["bytesAlive"] -= one->second;
  allocations.erase(one);
  if (allocations.empty()) used = 0;
  const int code = released();
  return sound ? code : refuse(ILLEGAL_ADDRESS, "something wrote past an allocation");
}

int cuMemcpyHtoD_v2(void* device, const void* host, size_t bytes) {
  return copy(device, host, bytes, device, host, "bytesUp");
}

int cuMemcpyDtoH_v2(void* host, const void* device, size_t bytes) {
  return copy(host, device, bytes, device, host, "bytesDown");
}

// For the tests of the stand-ins themselves: whether the host could read this address now.
int standInReadable(const void* address) {
  int ends[2];
  if (pipe(ends)) std::abort();
  bool readable = write(ends[1], address, 1) == 1;
  close(ends[0]);
  close(ends[1]);
  return readable;
}
}
