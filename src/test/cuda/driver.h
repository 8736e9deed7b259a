// What the parts of the stand-in libcuda share. It serves one thread at a time.
#pragma once
#include <unistd.h>

#include <map>
#include <string>

#include "device.h"

namespace standin {

enum Result {
  INVALID_VALUE = 1, OUT_OF_MEMORY = 2, NOT_INITIALIZED = 3, INVALID_DEVICE = 101, INVALID_IMAGE = 200,
  INVALID_CONTEXT = 201, INVALID_HANDLE = 400, ILLEGAL_STATE = 401, NOT_FOUND = 500, ILLEGAL_ADDRESS = 700,
  LAUNCH_FAILED = 719, CAPTURE_UNSUPPORTED = 900, CAPTURE_INVALIDATED = 901, CAPTURE_IMPLICIT = 906
};

// Counts and switches, which tests read and set by name.
extern std::map<std::string, long> counters;

// Zero if the driver is initialised, this thread has a context, and no kernel has faulted. A fault lasts as long as the
// process, or until a test clears the counter "fault".
int ready();

// Counts an object as freed. After a fault that fails too, but tests still see that nothing was forgotten.
int released();

// Device memory can be touched while one of these lives.
struct Open {
  Open();
  ~Open();
};

}  // namespace standin
