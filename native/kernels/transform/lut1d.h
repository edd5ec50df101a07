#pragma once

#include <cstddef>
#include <vector>

#include "core/tile.h"

namespace tristim {

inline constexpr size_t kHalfDomainSize = 65536;

// The entries are evenly spaced over 0 to 1, or with `halfDomain` there is one for each half-float bit pattern. The
// last entry is stored twice.
struct Lut1d {
  std::vector<float> entries;
  bool halfDomain = false;
};

void applyLut1d(const Lut1d& lut, size_t channel, Tile& tile);

}  // namespace tristim
