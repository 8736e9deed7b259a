// The threads of a block. They run one after the other, warp by warp, forwards or in reverse. A thread that waits for
// its warp or its block keeps its stack, and the next one starts on another.
#include <algorithm>
#include <cstdint>

#include "threads.h"

standin::Index threadIdx, blockIdx, blockDim, gridDim;

// Saves the registers that a call must keep, and goes on where another stack left off. swapcontext does the same with
// two system calls.
extern "C" void standInSwitch(void** save, void* resume);
asm(R"(
  .text
  .hidden standInSwitch
  .globl standInSwitch
standInSwitch:
  push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
  mov %rsp, (%rdi)
  mov %rsi, %rsp
  pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
  ret
)");

namespace standin {

Position position;

namespace {

// The odd cache lines keep the tops of the stacks out of each other's way.
constexpr size_t STACK = (1 << 16) + 5 * 64;
constexpr int NONE = -1, SAVED_REGISTERS = 6;

enum State : char { FRESH, READY, AT_WARP, AT_BLOCK, DONE };

const Entry* kernel;
void** arguments;
int threads, turn, flip;  // The thread whose turn it is has the number turn, or flip - turn in reverse.
bool diverged, ordersMemory;
State states[MAX_THREADS];
Index indices[MAX_THREADS];
void *resumeAt[MAX_THREADS], *host;
alignas(64) char stacks[MAX_THREADS][STACK];
uint64_t offered[MAX_THREADS], exchanged[MAX_THREADS];

int numberOf(int k) { return flip ? flip - k : k; }

bool allAre(State state, int from, int to) {
  return std::all_of(states + from, states + to, [=](State s) { return s == state; });
}

// What follows once the last thread of a warp has had its turn.
int afterWarp() {
  const int warp = position.thread / WARP * WARP, size = std::min(WARP, threads - warp), first = turn + 1 - size;
  if (std::find(states + first, states + turn + 1, AT_WARP) <= states + turn) {
    diverged = size < WARP || !allAre(AT_WARP, first, turn + 1);
    std::copy_n(offered + warp, size, exchanged + warp);
    std::fill_n(states + first, size, READY);
    position.warpBarriers += ordersMemory;
    return diverged ? NONE : first;
  }
  if (tracing) traceWarpEnds();
  if (turn + 1 < threads) return turn + 1;
  if (allAre(DONE, 0, threads)) return NONE;
  diverged = !allAre(AT_BLOCK, 0, threads);
  std::fill_n(states, threads, READY);
  position.phase++;
  return diverged ? NONE : 0;
}

inline int nextTurn() {
  const bool last = flip ? position.thread % WARP == 0 : position.thread % WARP == WARP - 1 || turn + 1 == threads;
  return last ? afterWarp() : turn + 1;
}

inline void select(int k) { turn = k, threadIdx = indices[position.thread = numberOf(k)]; }

void drive();

inline void handOver(void** save, int next) {
  if (next == NONE) return standInSwitch(save, host);
  select(next);
  if (states[next] == FRESH) {
    void** top = (void**)(stacks[next] + STACK) - 2;
    *top = (void*)drive;
    resumeAt[next] = top - SAVED_REGISTERS;
  }
  standInSwitch(save, resumeAt[next]);
}

// Threads that never wait share one stack.
void drive() {
  for (;;) {
    kernel->run(arguments);
    states[turn] = DONE;
    const int next = nextTurn();
    if (next == NONE || states[next] != FRESH) handOver(&resumeAt[turn], next);
    select(next);
  }
}

inline void wait(State state) {
  const int me = turn;
  states[me] = state;
  const int next = nextTurn();
  if (next != me) handOver(&resumeAt[me], next);
}

void waitForWarp(unsigned mask, bool orders) {
  if (mask != ~0u) diverged = true, handOver(&resumeAt[turn], NONE);
  ordersMemory = orders;
  wait(AT_WARP);
}

Index place(size_t k, Index size) {
  return {unsigned(k % size.x), unsigned(k / size.x % size.y), unsigned(k / size.x / size.y)};
}

}  // namespace

bool isPrivate(const void* address) {
  return size_t((const char*)address - stacks[0]) < sizeof stacks ||
         std::any_of(std::begin(BUILT_IN), std::end(BUILT_IN),
             [=](const Index* one) { return size_t((const char*)address - (const char*)one) < sizeof *one; });
}

bool runGrid(const Entry* entry, void** values, Index grid, Index block, bool reverse) {
  kernel = entry, arguments = values, gridDim = grid, blockDim = block, diverged = false;
  threads = volume(block), flip = reverse ? threads - 1 : 0;
  for (int t = 0; t < threads; t++) indices[t] = place(t, block);
  for (size_t b = 0; b < volume(grid) && !diverged; b++) {
    blockIdx = place(reverse ? volume(grid) - 1 - b : b, grid);
    position.blockPhase = ++position.phase;
    std::fill_n(states, threads, FRESH);
    handOver(&host, 0);
  }
  return !diverged;
}

}  // namespace standin

using namespace standin;

extern "C" {

void __syncthreads() { wait(AT_BLOCK); }

void __syncwarp(unsigned mask) { waitForWarp(mask, true); }

unsigned standInLane() { return position.thread % WARP; }

// As on a card, a shuffle does not order accesses to memory.
uint64_t standInShuffle(unsigned mask, uint64_t value, unsigned lane) {
  offered[position.thread] = value;
  waitForWarp(mask, false);
  return exchanged[position.thread / WARP * WARP + lane];
}
}
