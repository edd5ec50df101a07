#pragma once

#include <string>
#include <vector>

namespace tristim {

// Instruction sets are named "avx512", "avx2", "sse4", "neon" and "scalar".
std::string activeSimd();
// Returns the instruction sets that both this build and this processor support, best first.
std::vector<std::string> supportedSimd();
// Limits kernels to the named instruction set or a lower one. No job may be running.
void capSimd(const std::string& name);

}  // namespace tristim
