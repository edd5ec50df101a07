#pragma once

#include "core/image.h"
#include "match/cards/layout.h"

namespace tristim {

// Each target must be a zeroed one-channel 8-bit image. Pixels inside the mask are set to 255.

// Fills the area between the corners, except for the patches whose indices are in `without`.
void fillCard(CardType type, const Quad& corners, const std::vector<size_t>& without, const MutableImageView& target);

// Thresholds a one-channel image of any size at 200/255 of its brightest value, which leaves out soft edges.
void hardenMask(const ImageView& soft, const MutableImageView& target);

}  // namespace tristim
