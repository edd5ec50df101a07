#pragma once

#include <optional>
#include <span>

#include "core/image.h"
#include "match/cards/layout.h"

namespace tristim {

struct Measurement {
  // This is the interquartile mean, which dust and glints do not affect.
  Rgb color;
  // This is the widest interquartile range of any channel.
  double spread;
};

// Measures an area from side × side samples. Returns nothing if over three quarters are outside the image, transparent
// or not finite.
std::optional<Measurement> measureArea(const ImageView& image, const Homography& place, const PatchArea& area,
                                       int side);

// Returns the value at which the image clips: 1, or 235 of 255 for a video frame that was saved in limited range.
// Returns nothing if the image has values well above 1, and so was not clipped.
std::optional<double> findClippingLevel(const ImageView& image);

// Returns the card type and corner order that best fit the colours. The score is 0 if they match none of the types.
Sighting orientCard(const ImageView& image, const Quad& corners, std::span<const CardType> types,
                    const KnownCharts& known);

}  // namespace tristim
