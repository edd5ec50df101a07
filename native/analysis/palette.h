#pragma once

#include <cstddef>
#include <vector>

#include "analysis/kmeans.h"

namespace tristim {

// Both functions return colours heaviest first. If the image has no more colours than were asked for, they return
// those.
std::vector<WeightedColor> clusterColors(const Selection& selection, const KmeansOptions& options);
// Pixels are weighted by their alpha. Colours of an integer image are whole code values.
std::vector<WeightedColor> extractPalette(const Selection& selection, size_t count, bool inOklab);

}  // namespace tristim
