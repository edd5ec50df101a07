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
  // The Highway targets that go by this name. cmake/highway.cmake compiles one of them.
  int64_t targets;
};

#ifdef HWY_NEON_WITHOUT_AES
constexpr int64_t kNeon = HWY_NEON | HWY_NEON_WITHOUT_AES;
#else
constexpr int64_t kNeon = HWY_NEON;
#endif

// The best comes first.
constexpr InstructionSet kInstructionSets[] = {
    {"avx512", HWY_AVX3}, {"avx2", HWY_AVX2}, {"sse4", HWY_SSE4}, {"neon", kNeon}, {"scalar", HWY_EMU128 | HWY_SCALAR}};

// Returns the targets that are compiled and that this processor supports. They always include the baseline: scalar on
// x64, and NEON on arm64. The result is cached, because asking Highway 1.0 again would undo capSimd.
int64_t usableTargets() {
  static const int64_t targets = (hwy::SupportedTargets() & HWY_TARGETS) | HWY_STATIC_TARGET;
  return targets;
}

std::vector<std::string> namesOf(int64_t targets) {
  std::vector<std::string> names;
  for (const InstructionSet& set : kInstructionSets) {
    if ((set.targets & targets) != 0) names.emplace_back(set.name);
  }
  return names;
}

std::atomic<int64_t> targetsAboveCap{0};

const Library highway{
    "highway",
    [] { return std::to_string(HWY_MAJOR) + "." + std::to_string(HWY_MINOR) + "." + std::to_string(HWY_PATCH); },
    [] { usableTargets(); }};

}  // namespace

std::string activeSimd() { return namesOf(usableTargets() & ~targetsAboveCap).front(); }

std::vector<std::string> supportedSimd() { return namesOf(usableTargets()); }

void capSimd(const std::string& name) {
  int64_t better = 0;
  for (const InstructionSet& set : kInstructionSets) {
    if (name == set.name) {
      targetsAboveCap = better & ~HWY_STATIC_TARGET;
      hwy::GetChosenTarget().Update(usableTargets() & ~targetsAboveCap);
      return;
    }
    better |= set.targets;
  }
  throw Error("ERR_INVALID_VALUE", "TRISTIM_SIMD must be avx512, avx2, sse4, neon or scalar, got \"" + name + "\"");
}

}  // namespace tristim
