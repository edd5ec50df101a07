#pragma once

#include <vector>

#include "match/cards/patches.h"

namespace tristim {

// The corners of every 6 × 4 chart with about the expected colours, largest first. Regions of even colour are gathered
// into lattices at several scales, and a lattice is a chart if its colours correlate with the expected ones.
std::vector<Quad> detectCharts(const ImageView& image, const Patches& expected);

}  // namespace tristim
