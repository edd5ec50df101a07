#pragma once

#include <optional>
#include <span>

#include "core/image.h"
#include "match/cards/layout.h"

namespace tristim {

struct Measurement {
  // The interquartile mean, which dust and glints do not move.
  Rgb color;
  // The interquartile range, in the channel where that is widest.
  double spread;
};

// From side × side pixels of an area. Nothing if it lies mostly outside the image, or has no visible, finite pixel.
std::optional<Measurement> measureArea(const ImageView& image, const Homography& place, const PatchArea& area,
                                       int side);

// The value at which the image clips. That is 1, or 235 of 255 for a frame of video that was saved in its own range.
// Nothing if it has values well above 1, and so was not clipped at all.
std::optional<double> findClippingLevel(const ImageView& image);

// The type and the order of corners that suit the colours best. Its score is 0 if they do not look like any such card.
Sighting orientCard(const ImageView& image, const Quad& corners, std::span<const CardType> types,
                    const KnownCharts& known);

}  // namespace tristim
