#pragma once

#include <cstddef>
#include <vector>

#include "analysis/kmeans.h"

namespace tristim {

// Both give colours by falling weight, and the image's own colours if it has no more than were asked for.
std::vector<WeightedColor> clusterColors(const Selection& selection, const KmeansOptions& options);
// Pixels are weighed by their alpha. Colours of an integer image are whole code values.
std::vector<WeightedColor> extractPalette(const Selection& selection, size_t count, bool inOklab);

}  // namespace tristim
