#pragma once

#include <span>

#include "core/image.h"

namespace tristim {

// `flow` holds two fields of (x, y) pairs, in pixels: from a to b, then from b to a.

// Measures the flow by dense inverse search, and tells whether the frames show different shots.
bool estimateFlow(const ImageView& a, const ImageView& b, std::span<float> flow);

// Draws the frame at time t between a, at 0, and b, at 1. `out` may be either of them.
void warpBetween(ImageView a, ImageView b, std::span<float> flow, float t, const MutableImageView& out);

}  // namespace tristim
