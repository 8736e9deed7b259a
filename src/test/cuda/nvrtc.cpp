// The stand-in libnvrtc: compiles the unchanged source with g++. FOLDER is where the stand-ins were built.
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <regex>
#include <sstream>
#include <string>

#include "device.h"

namespace {

enum Result { INVALID_OPTION = 5, COMPILATION = 6 };

struct Program {
  std::string source, log, cubin, ptx;
};

std::string contents(const std::string& file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

}  // namespace

extern "C" {

// A compiler that traces has another version, so that the cache keeps the two kinds of module apart.
int nvrtcVersion(int* major, int* minor) { return *major = standInGet("compiler"), *minor = standInGet("trace"), 0; }
int nvrtcGetNumSupportedArchs(int* count) { return *count = 1, 0; }
int nvrtcGetSupportedArchs(int* architectures) { return *architectures = 75, 0; }
const char* nvrtcGetErrorString(int) { return "an error of the stand-in"; }
int nvrtcCreateProgram(Program** program, const char* source, const char*, int, char**, char**) {
  return *program = new Program{source, "", "", ""}, 0;
}
int nvrtcDestroyProgram(Program** program) { return delete *program, 0; }
int nvrtcGetProgramLogSize(Program* program, size_t* size) { return *size = program->log.size() + 1, 0; }
int nvrtcGetProgramLog(Program* program, char* log) { return std::strcpy(log, program->log.c_str()), 0; }
int nvrtcGetCUBINSize(Program* program, size_t* size) { return *size = program->cubin.size(), 0; }
int nvrtcGetCUBIN(Program* program, char* image) { return program->cubin.copy(image, program->cubin.size()), 0; }
int nvrtcGetPTXSize(Program* program, size_t* size) { return *size = program->ptx.size() + 1, 0; }
int nvrtcGetPTX(Program* program, char* text) { return std::strcpy(text, program->ptx.c_str()), 0; }

int nvrtcCompileProgram(Program* program, int count, const char** options) {
  std::string macros;
  bool portable = false;
  for (int k = 0; k < count; k++) {
    if (!std::regex_match(options[k],
        std::regex(R"(-D\w+=\d+|--std=c\+\+17|--gpu-architecture=(sm|compute)_75)"))) return INVALID_OPTION;
    portable |= std::strstr(options[k], "=compute_") != nullptr;
    if (options[k][1] == 'D') macros += std::string(" ") + options[k];
  }
  std::string folder = std::filesystem::temp_directory_path() / "stand-in-XXXXXX";
  if (!mkdtemp(folder.data())) return COMPILATION;
  std::ofstream file(folder + "/kernels.cpp");
  file << program->source << "\nextern \"C\" const char standInVariant[] = \"" << macros << "\";\n";
  const std::regex kernel(R"(__global__ void (\w+))");
  for (std::sregex_iterator match(program->source.begin(), program->source.end(), kernel), end; match != end; ++match) {
    file << "ENTRY(" << (*match)[1] << ")\n";
  }
  file.close();
  const std::string kind = standInGet("trace") ? "traced" : "plain";
  const int failed = std::system(("cd '" + folder + "' && '" FOLDER "/compile' " + kind + macros + " 2>log").c_str());
  const std::string library = contents(folder + "/kernels.so");
  const int64_t size = library.size();
  if (portable) {
    program->ptx = "//STAND-IN";
    for (unsigned char byte : library) program->ptx += {char('a' + byte / 16), char('a' + byte % 16)};
  } else {
    program->cubin = "STAND-IN" + std::string((const char*)&size, 8) + library;
  }
  program->log = contents(folder + "/log");
  std::filesystem::remove_all(folder);
  return failed ? COMPILATION : 0;
}
}
