#pragma once

#include "core/image.h"
#include "match/cards/layout.h"

namespace tristim {

// Each target is one channel of bytes, all 0, and gets 255 inside.

// Between the corners, except on the patches whose indices are in `without`.
void fillCard(CardType type, const Quad& corners, const std::vector<size_t>& without, const MutableImageView& target);

// From one grey channel of any size. Inside is from 200/255 of its brightest value, which leaves out soft edges.
void hardenMask(const ImageView& soft, const MutableImageView& target);

}  // namespace tristim
