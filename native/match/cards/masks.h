#pragma once

#include "core/image.h"
#include "match/cards/geometry.h"

namespace tristim {

// Each target is one channel of bytes, all 0, and gets 255 inside.

void fillQuad(const Quad& quad, const MutableImageView& target);

// From one grey channel of any size. Inside is from 200/255 of its brightest value, which leaves out soft edges.
void hardenMask(const ImageView& soft, const MutableImageView& target);

}  // namespace tristim
