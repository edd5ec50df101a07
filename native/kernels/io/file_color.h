#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "core/tile.h"

// Converts between the colour that files store and the colour that images hold.
namespace tristim {

// Both leave colour alone where alpha is not above 0, so light without coverage survives a round trip.
void premultiplyTile(Tile& tile);
void unpremultiplyTile(Tile& tile);
// Composites over black.
void flattenTile(Tile& tile);

// Converts CMYK to opaque RGB without a profile: R = (1 - C)(1 - K), and so on.
void inksToRgb(Tile& tile);

// Interpolates a table that spans 0 to 1. `count` is a multiple of Tile::kPadding.
void lookUpCurve(std::span<const float> table, float* plane, size_t count);
// Converts CIELAB in ICC version 4's 0–1 encoding to XYZ relative to the white point.
void encodedLabToXyz(Tile& tile);
// Applies a row-major matrix and then the sRGB curve, whose linear toe continues below 0.
void mixAndEncodeSrgb(const std::array<float, 9>& matrix, Tile& tile);

}  // namespace tristim
