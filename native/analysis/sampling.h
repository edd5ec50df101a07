#pragma once

#include <cstdint>
#include <vector>

#include "core/image.h"
#include "pixels/selection.h"

namespace tristim {

std::vector<uint32_t> countSelectedByRow(const Selection& selection);

// Each of these fills `out`, which has the image's depth and channels, and whose size says how many pixels to take.

// The selected pixels in raster order.
void copySelected(const Selection& selection, const MutableImageView& out);
// Some of them in random order, none twice.
void sampleFlat(const Selection& selection, uint64_t seed, const MutableImageView& out);
// Random rows among those with enough selected pixels, and random selected pixels of each, both kept in order.
void sampleRowsAndColumns(const Selection& selection, uint64_t seed, const MutableImageView& out);

}  // namespace tristim
