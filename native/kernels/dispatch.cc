#include "kernels/dispatch.h"

#include <hwy/highway.h>
#include <hwy/targets.h>

#include <atomic>
#include <cstdint>

#include "core/error.h"
#include "core/library.h"

namespace tristim {
namespace {

struct InstructionSet {
  const char* name;
  // Highway gives better targets lower bits. This is the lowest bit that goes by our name.
  int64_t best;
};

constexpr InstructionSet kInstructionSets[] = {
    {"avx512", 1}, {"avx2", HWY_AVX2}, {"sse4", HWY_SSE4}, {"neon", HWY_SVE << 1}, {"scalar", HWY_EMU128}};

std::vector<std::string> namesOf(int64_t targets) {
  std::vector<std::string> names;
  for (int64_t left = targets & HWY_TARGETS; left != 0; left &= left - 1) {
    const char* name = "";
    for (const InstructionSet& set : kInstructionSets) {
      if (set.best <= (left & -left)) name = set.name;
    }
    if (names.empty() || names.back() != name) names.emplace_back(name);
  }
  return names;
}

const std::vector<std::string>& uncapped() {
  static const auto names = namesOf(hwy::SupportedTargets());
  return names;
}

// The targets left by a cap, or 0. Asking Highway 1.0 for them again would undo the cap, while still reporting it.
std::atomic<int64_t> cappedTargets{0};

const Library highway{
    "highway",
    [] { return std::to_string(HWY_MAJOR) + "." + std::to_string(HWY_MINOR) + "." + std::to_string(HWY_PATCH); },
    [] { uncapped(); }};

}  // namespace

std::string activeSimd() { return cappedTargets == 0 ? uncapped().front() : namesOf(cappedTargets).front(); }

std::vector<std::string> supportedSimd() { return uncapped(); }

void capSimd(const std::string& name) {
  for (const InstructionSet& set : kInstructionSets) {
    if (name != set.name) continue;
    hwy::DisableTargets(set.best - 1);
    cappedTargets = hwy::SupportedTargets();
    hwy::GetChosenTarget().Update(cappedTargets);
    return;
  }
  throw Error("ERR_INVALID_VALUE", "TRISTIM_SIMD must be avx512, avx2, sse4, neon or scalar, got \"" + name + "\"");
}

}  // namespace tristim
