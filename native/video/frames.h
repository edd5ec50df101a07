#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/image.h"
#include "kernels/video/planes.h"
#include "transform/program.h"

namespace tristim {

struct FrameRect {
  size_t x, y, width, height;
};

// A raw frame, and the transform that its pixels go through as they are read, if any.
struct SourceFrame {
  Planes planes;
  const Program* program;

  void load(size_t x, size_t y, size_t count, Tile& tile) const;
};

// Fills `out`, which has no alpha, with the part of the frame that starts at (x, y).
void planesToImage(const SourceFrame& frame, size_t x, size_t y, const MutableImageView& out);

// Returns the sums of addCodes for a rectangle of the frame, without storing its pixels.
std::array<uint64_t, 3> sumPlanes(const SourceFrame& frame, const FrameRect& rect, bool gray);

void imageToPlanes(const ImageView& image, const Background& background, const Planes& planes);

// Each tile is decoded, transformed and encoded while it is in the cache, so no RGB frame is ever stored.
void transformPlanes(const SourceFrame& frame, const Planes& target);

void resizeBilinear(const ImageView& image, const MutableImageView& out);
// Output pixel (x, y) copies input pixel (⌊x / scale⌋, ⌊y / scale⌋).
void resizeNearest(const ImageView& image, double scale, const MutableImageView& out);

}  // namespace tristim
