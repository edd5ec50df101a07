#pragma once

#include "core/tile.h"

namespace tristim {

// The steps of the ACES 1 rendering and look transforms that mix channels.

// Brightens dark, saturated colours.
struct Glow {
  float gain, middle;
};
void applyGlow(const Glow& glow, Tile& tile);

// Darkens saturated reds, with the constants of ACES 1.0.
void applyRedModifier(Tile& tile);

// Raises luminance to a power and keeps chromaticity.
struct Surround {
  float weights[3];
  float leastLuminance, gamma;
  // If true, a negative luminance is replaced by its magnitude instead of being clamped to `leastLuminance`.
  bool mirrored = false;
};
void applySurround(const Surround& surround, Tile& tile);

// ACES 1.3: each channel's distance from the achromatic axis is compressed beyond its threshold.
struct GamutCompression {
  float threshold[3], scale[3];
  float power;
};
void applyGamutCompression(const GamutCompression& compression, Tile& tile);

}  // namespace tristim
