#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/tile.h"

namespace tristim {

// Both functions take a tile's colours times `scale`, and fill an array as long as the padded tile.

// The largest magnitude that is told apart. Its square still fits a float.
inline constexpr float kLargestCellValue = 0x1p49F;

// Up to white a cell is 1/64 wide. Above, it is 1/32 of the power of two over the colour's largest channel.
// From the top, a cell's key holds a level, the three signs, the high three bits of each of the three coordinates, and
// their low three bits. At level n, one unit is 2ⁿ⁻²³.
inline constexpr unsigned kCellUnitBits = 17;
inline constexpr size_t kCellKeys = size_t{52} << 21;

// How far into its cell R, G and B lie, in units away from zero, then 1. All are 0 for a colour that is not finite.
using CellOffsets = std::array<uint32_t, 4>;

void placeInCells(const Tile& tile, float scale, uint32_t* keys, CellOffsets* offsets);

// Bins are 1/32 wide, and the end ones take all beyond 0–1. A colour that is not finite gets kColorBins.
inline constexpr size_t kColorBins = size_t{32} * 32 * 32;

void placeInBins(const Tile& tile, float scale, int32_t* bins);

}  // namespace tristim
