#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/image.h"
#include "kernels/planes.h"

namespace tristim {

struct FrameRect {
  size_t x, y, width, height;
};

// Fills `out`, which has no alpha, with the part of the frame that starts at (x, y).
void planesToImage(const Planes& planes, size_t x, size_t y, const MutableImageView& out);

// What addCodes gives for a rectangle of the frame, without the cost of storing its pixels.
std::array<uint64_t, 3> sumPlanes(const Planes& planes, const FrameRect& rect, bool gray);

void imageToPlanes(const ImageView& image, const Background& background, const Planes& planes);

void resizeBilinear(const ImageView& image, const MutableImageView& out);
// Pixel x reads ⌊x / scale⌋, and likewise down.
void resizeNearest(const ImageView& image, double scale, const MutableImageView& out);

}  // namespace tristim
