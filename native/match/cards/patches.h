#pragma once

#include <array>
#include <optional>

#include "core/image.h"
#include "match/cards/geometry.h"

namespace tristim {

// RGB with white at 1, in reading order.
using Patches = std::array<std::array<double, 3>, kChartPatches>;

// The interquartile mean of side × side pixels from the middle of each patch, which dust and glints do not move.
// Nothing, if a patch lies mostly outside the image or has no visible, finite pixel.
std::optional<Patches> measurePatches(const ImageView& image, const Quad& corners, int side);

struct Orientation {
  Quad corners;
  // The correlation with the expected colours, in the worst channel. A cast or an exposure hardly changes it.
  double likeness = -1;
};

// Of the four ways to read a quad whose first side is a long one (turned or not, mirrored or not), the best.
Orientation orientChart(const ImageView& image, const Quad& corners, const Patches& expected);

}  // namespace tristim
