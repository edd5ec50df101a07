#pragma once

#include <vector>

#include "match/cards/blobs.h"

namespace tristim {

// Gathers blobs into lattices, and gives each place where a 6 × 4 window of one has the colours of a known chart. One
// chart may be seen several times, and also in wrong ways with lower scores.
std::vector<Sighting> sightCharts(const ImageView& rgb, const Blobs& blobs, const KnownCharts& known);

}  // namespace tristim
