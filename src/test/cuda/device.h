// Stand-ins for NVIDIA's libraries, for tests only. They run the real JNI bindings and the unchanged kernels on the
// host, and are stricter than a card. They show nothing about speed. This is what libcuda shares with the others.
#pragma once
#include <cstddef>
#include <functional>

// Counts and switches, by name.
extern "C" long standInGet(const char* name);

namespace standin {

// Whether this thread has a current context.
bool hasContext();

// Whether the bytes lie within one live allocation, and start at a multiple of the alignment.
bool isDevice(const void* address, size_t bytes, size_t alignment = 8);

// Whether the address lies in device memory at all, live or not.
bool inArena(const void* address);

// Runs the work with device memory open, or records it if the stream is being captured. Work that returns false
// has faulted, which as on a card only later calls report. Returns a CUresult.
int submit(void* stream, std::function<bool()> work);

// Whether a stream is being captured. If so the capture is spoilt, as by any call that allocates or waits.
bool spoilsCapture();

// Counts the objects that are alive, such as handles and descriptors.
void track(int change);

// Says on stderr why a call is refused, and returns the code.
int refuse(int code, const char* why);

}  // namespace standin
