#pragma once

#include <span>

#include "core/image.h"

namespace tristim {

// `flow` holds two fields of (x, y) pairs, in pixels: from a to b, then from b to a.

// Estimates the flow by dense inverse search (DIS). Returns true if there is a cut between the frames.
bool estimateFlow(const ImageView& a, const ImageView& b, std::span<float> flow);

// Interpolates the frame at time t, where a is at 0 and b is at 1. `out` may be either of them.
void warpBetween(ImageView a, ImageView b, std::span<float> flow, float t, const MutableImageView& out);

}  // namespace tristim
