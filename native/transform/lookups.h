// Finds the LUTs that an extrapolate continues, and their domains.
#pragma once

#include <optional>

#include "kernels/transform/wrappers.h"
#include "transform/markers.h"

namespace tristim {

// A LUT, with the range that states its domain if it has one.
struct Lookup {
  size_t operationCount;
  Domain domain;
};

// Returns nothing unless a LUT with a bounded domain starts at this index.
std::optional<Lookup> lookupAt(const Operations& operations, size_t index);

}  // namespace tristim
