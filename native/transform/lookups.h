// Finds the LUTs that an `extrapolate` transform extends, and their domains.
#pragma once

#include <optional>

#include "kernels/transform/wrappers.h"
#include "transform/markers.h"

namespace tristim {

// A LUT, together with the range operation that states its domain, if it has one.
struct Lookup {
  size_t operationCount;
  Domain domain;
};

// Returns nothing unless a LUT with a bounded domain starts at this index.
std::optional<Lookup> lookupAt(const Operations& operations, size_t index);

}  // namespace tristim
