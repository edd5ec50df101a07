#pragma once

#include <cstdint>
#include <vector>

#include "core/image.h"
#include "pixels/selection.h"

namespace tristim {

std::vector<uint32_t> countSelectedByRow(const Selection& selection);

// The functions below fill `out`, which has the image's depth and channels. Its size says how many pixels to take.

// Copies the selected pixels in raster order.
void copySelected(const Selection& selection, const MutableImageView& out);
// Copies a random sample of the selected pixels, without replacement and in random order.
void sampleFlat(const Selection& selection, uint64_t seed, const MutableImageView& out);
// Picks random rows among those with enough selected pixels, and then random selected pixels in each. Both keep their
// order.
void sampleRowsAndColumns(const Selection& selection, uint64_t seed, const MutableImageView& out);

}  // namespace tristim
