#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/tile.h"

namespace tristim {

// Both functions multiply a tile's colours by `scale`, and fill an array as long as the padded tile.

// Larger magnitudes are clamped to this value, whose square still fits in a float.
inline constexpr float kLargestCellValue = 0x1p49F;

// Up to white, a cell is 1/64 wide. Above white, it is 1/32 of the next power of two above the colour's largest
// channel. From the top bit down, a cell's key holds a level, the three signs, the high three bits of each coordinate,
// and the low three bits of each. At level n, one unit is 2ⁿ⁻²³.
inline constexpr unsigned kCellUnitBits = 17;
inline constexpr size_t kCellKeys = size_t{52} << 21;

// The offsets of R, G and B within their cell, in units away from zero, followed by a count of 1. All four are 0 for a
// colour that is not finite.
using CellOffsets = std::array<uint32_t, 4>;

void placeInCells(const Tile& tile, float scale, uint32_t* keys, CellOffsets* offsets);

// Bins are 1/32 wide, and the end bins also take values outside 0–1. A colour that is not finite gets index kColorBins.
inline constexpr size_t kColorBins = size_t{32} * 32 * 32;

void placeInBins(const Tile& tile, float scale, int32_t* bins);

}  // namespace tristim
