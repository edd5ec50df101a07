#pragma once

#include <vector>

#include "match/cards/blobs.h"

namespace tristim {

// Places where a 6 × 4 grid would explain many blobs. Each quad starts along a long side; which corner is first, and
// whether it is a chart at all, is for the colours to say.
std::vector<Quad> proposeGrids(const std::vector<Blob>& blobs);

}  // namespace tristim
