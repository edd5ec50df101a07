#pragma once

#include <cstddef>
#include <vector>

#include "core/tile.h"

namespace tristim {

inline constexpr size_t kHalfDomainSize = 65536;

// Entries evenly spaced over 0 to 1, or one for each half-float bit pattern. A spare copy of the last follows them.
struct Lut1d {
  std::vector<float> entries;
  bool halfDomain = false;
};

void applyLut1d(const Lut1d& lut, size_t channel, Tile& tile);

}  // namespace tristim
