#pragma once

#include <string>
#include <vector>

namespace tristim {

// Instruction sets go by the names "avx512", "avx2", "sse4", "neon" and "scalar".
std::string activeSimd();
// Those that this build has and this processor runs, best first.
std::vector<std::string> supportedSimd();
// Keeps kernels to the named set or a lesser one. No job may be running.
void capSimd(const std::string& name);

}  // namespace tristim
