#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "match/solvers.h"

namespace tristim {

// A round rotates the colours, passes each axis through a table that spans `low` to `high`, and rotates back. The last
// round does not rotate.
struct IdtRound {
  Matrix3 rotation;
  std::array<double, 3> low;
  std::array<double, 3> high;
  std::array<std::vector<float>, 3> tables;
};

// Fits an iterative distribution transfer (Pitié, Kokaram and Dahyot, "Automated colour grading using colour
// distribution transfer", 2007). Each side needs at least one finite RGB triple. With a strength below 1, the target is
// the distribution in which each colour has moved that fraction of the way.
std::vector<IdtRound> fitIdt(const std::vector<float>& source, const std::vector<float>& reference, double strength,
                             uint32_t seed);

}  // namespace tristim
