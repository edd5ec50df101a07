#pragma once

#include <vector>

#include "match/cards/blobs.h"

namespace tristim {

// Groups blobs into lattices, and returns each 6 × 4 window of a lattice that has the colours of a known chart. One
// chart may be reported several times, including wrong readings with lower scores.
std::vector<Sighting> sightCharts(const ImageView& rgb, const Blobs& blobs, const KnownCharts& known);

}  // namespace tristim
