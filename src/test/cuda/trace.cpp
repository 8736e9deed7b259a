// The trace. A module that was compiled with -fsanitize=thread calls us with the address of each load and store. We
// count the sectors that a warp's requests touch, and look for races.
#include <algorithm>
#include <array>
#include <memory>
#include <sstream>
#include <unordered_map>
#include <vector>

#include "driver.h"
#include "threads.h"

namespace standin {

bool tracing;

namespace {

constexpr size_t SECTOR = 32, WORD = 4, PAGE = 4096, SITES = 1 << 12;

// In bytes. See docs/gpu.md for the definitions.
struct Totals {
  long launches, mostThreads, touched, asked, distinct, moved, singles, doubles;
};

// The threads that used a word in the last phase that did so.
struct Use {
  uint32_t phase, warpBarriers;
  int16_t thread;
  bool manyThreads, manyWarps;
};

struct Word {
  Use read, write;
  uint32_t firstRead;  // The phase of the launch's first read.
};

struct Request {
  int count;
  std::array<uintptr_t, WARP> addresses;
};

// A load or store in the code. Request k has the addresses of each thread's visit number k.
struct Site {
  const void* code;
  size_t bytes, used;
  std::array<uint32_t, WARP> visits;
  std::vector<Request> requests;
};

using Page = std::array<Word, PAGE / WORD>;

std::map<std::string, Totals> totals;
Totals* now;
uint32_t launchPhase;
std::string race;
std::unordered_map<uintptr_t, std::unique_ptr<Page>> pages;
std::pair<uintptr_t, Page*> recentPages[256];
Site sites[SITES];
std::vector<Site*> visited;

Page& pageOf(uintptr_t address) {
  auto& recent = recentPages[address / PAGE % std::size(recentPages)];
  if (recent.first != address / PAGE) {
    auto& page = pages[address / PAGE];
    if (!page) page = std::make_unique<Page>();
    recent = {address / PAGE, page.get()};
  }
  return *recent.second;
}

// Whether no barrier lies between an earlier use and this thread. Each block has its own shared memory.
bool unordered(const Use& use, bool global) {
  if (use.phase != position.phase) return global && use.phase >= launchPhase && use.phase < position.blockPhase;
  if (use.manyWarps || use.thread / WARP != position.thread / WARP) return true;
  return use.warpBarriers == position.warpBarriers && (use.manyThreads || use.thread != position.thread);
}

void note(Use& use) {
  const bool samePhase = use.phase == position.phase, together = samePhase && use.warpBarriers == position.warpBarriers;
  use = {position.phase, position.warpBarriers, int16_t(position.thread),
         together && (use.manyThreads || use.thread != position.thread),
         samePhase && (use.manyWarps || use.thread / WARP != position.thread / WARP)};
}

void checkWord(uintptr_t address, bool writes, bool global) {
  Page& page = pageOf(address);
  Word& word = page[address % PAGE / WORD];
  Use Word::*kind = writes ? &Word::write : &Word::read;
  if (global && (word.*kind).phase < launchPhase) {
    const Word* sector = &page[address % PAGE / SECTOR * SECTOR / WORD];
    now->moved += SECTOR * std::none_of(sector, sector + SECTOR / WORD,
        [=](const Word& w) { return (w.*kind).phase >= launchPhase; });
    if (!writes) word.firstRead = position.phase;
  }
  const bool readByOtherBlock = global && word.firstRead >= launchPhase && word.firstRead < position.blockPhase;
  const bool overwritesRead = writes && (readByOtherBlock || unordered(word.read, global));
  if (race.empty() && (overwritesRead || unordered(word.write, global))) {
    race = std::string("a race in ") + (global ? "global" : "shared") + " memory, at thread " +
           std::to_string(position.thread) + " of block " + std::to_string(blockIdx.x);
  }
  note(word.*kind);
}

void request(const void* code, uintptr_t address, size_t bytes) {
  size_t k = (uintptr_t)code % SITES;
  while (sites[k].code && sites[k].code != code) k = (k + 1) % SITES;
  Site& site = sites[k];
  if (!site.code) site.code = code, site.bytes = bytes, visited.push_back(&site);
  const size_t visit = site.visits[position.thread % WARP]++;
  if (visit == site.requests.size()) site.requests.emplace_back();
  site.used = std::max(site.used, visit + 1);
  site.requests[visit].addresses[site.requests[visit].count++] = address;
}

void count(Request& request, size_t bytes) {
  const auto first = request.addresses.begin();
  std::sort(first, first + request.count);
  uintptr_t end = 0;
  long touched = 0;
  for (int k = 0; k < request.count; k++) {
    const uintptr_t from = std::max(end, first[k]), to = first[k] + bytes;
    touched += SECTOR * ((to + SECTOR - 1) / SECTOR - std::max((end + SECTOR - 1) / SECTOR, from / SECTOR));
    now->distinct += to - from;
    end = to;
  }
  now->touched += touched;
  now->asked += std::min<long>(touched, request.count * bytes);
  request.count = 0;
}

void observe(const void* code, const void* address, size_t bytes, bool writes) {
  if (!tracing || isPrivate(address)) return;
  const bool global = inArena(address);
  for (size_t at = 0; at < bytes; at += WORD) checkWord((uintptr_t)address + at, writes, global);
  if (global) request(code, (uintptr_t)address, bytes);
}

}  // namespace

void traceLaunchBegins(const std::string& kernel, size_t threads) {
  now = &totals[kernel];
  now->launches++;
  now->mostThreads = std::max<long>(now->mostThreads, threads);
  launchPhase = position.phase + 1;
  tracing = true;
}

void traceWarpEnds() {
  for (Site* site : visited) {
    for (size_t k = 0; k < site->used; k++) count(site->requests[k], site->bytes);
    site->code = nullptr, site->used = 0, site->visits = {};
  }
  visited.clear();
}

std::string traceLaunchEnds(const long* operations) {
  traceWarpEnds();
  now->singles += operations[0], now->doubles += operations[1];
  tracing = false;
  return std::exchange(race, "");
}

}  // namespace standin

using namespace standin;

extern "C" {

// A line for each kernel that was launched since the last call: its name, and its Totals, between commas.
const char* standInTrace() {
  static std::string text;
  std::ostringstream lines;
  for (auto& [name, t] : totals) {
    lines << name;
    for (long value : {t.launches, t.mostThreads, t.touched, t.asked, t.distinct, t.moved, t.singles, t.doubles}) {
      lines << ',' << value;
    }
    lines << '\n';
  }
  totals.clear(), pages.clear();
  std::fill(std::begin(recentPages), std::end(recentPages), std::pair<uintptr_t, Page*>());
  return (text = lines.str()).c_str();
}

#define HOOKS(bytes) \
  void __tsan_read##bytes(void* at) { observe(__builtin_return_address(0), at, bytes, false); } \
  void __tsan_write##bytes(void* at) { observe(__builtin_return_address(0), at, bytes, true); }
HOOKS(1) HOOKS(2) HOOKS(4) HOOKS(8) HOOKS(16)
void __tsan_read_range(void* at, size_t bytes) { observe(__builtin_return_address(0), at, bytes, false); }
void __tsan_write_range(void* at, size_t bytes) { observe(__builtin_return_address(0), at, bytes, true); }
void __tsan_init() {}
}
