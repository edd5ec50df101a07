#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "analysis/pixels.h"

namespace tristim {

// Every distinct colour of the selected, finite pixels in ascending order, or nothing if there are more than `most`.
// It gives up as soon as it knows.
std::optional<std::vector<WeightedColor>> distinctColors(const Selection& selection, size_t most);

// The same pixels, with colours that share a small cell replaced by their mean. Cells are 1/64 of white wide (wider
// above white), and shrink until at least `enough` are occupied or each holds one colour. A 4K photograph comes down
// to some tens of thousands. The result is the same at any thread count.
std::vector<WeightedColor> weightedColors(const Selection& selection, size_t enough);

}  // namespace tristim
