#pragma once

#include <cstdint>
#include <span>

#include "core/image.h"
#include "pixels/selection.h"

namespace tristim {

// Sets the colour of an 8-bit RGB or RGBA image to that of each pixel's label, and outlines the regions.
void paintRegions(std::span<const int32_t> labels, std::span<const uint8_t> colors, const MutableImageView& out);

// Zeroes every channel of the unselected pixels, so that no trace of them stays in a file. `out` must be the
// selection's image.
void clearUnselected(const Selection& selection, const MutableImageView& out);

// Averages an 8-bit image down to the size of `out`, weighting colours by alpha.
void shrinkImage(const ImageView& image, const MutableImageView& out);

}  // namespace tristim
