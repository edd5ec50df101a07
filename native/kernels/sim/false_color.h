#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/image.h"
#include "core/tile.h"

namespace tristim {

// Blender writes this depth where a ray hits nothing.
inline constexpr float kBackgroundDepth = 1e10F;

// Works like loadTile, but for non-colour data. Integers keep their value, and the second of two channels goes in the
// second plane.
void loadMeasurements(const ImageView& image, size_t first, size_t count, Tile& tile);

// Each paint function replaces a tile of measurements with colours. Palette entries are 0xBBGGRR.
void paintDepth(std::span<const int32_t> palette, float least, float greatest, Tile& tile);
// Entry 0 is for the background. Ids past the end wrap around to entry 1.
void paintIds(std::span<const int32_t> palette, Tile& tile);
// The flow vectors are in planes `x` and `x + 1`.
void paintFlow(size_t x, float longest, Tile& tile);
void paintNormals(Tile& tile);

// Puts the first plane's depths, times `scale`, in all three colour planes. Background and NaN become 0.
void rescaleDepth(float scale, Tile& tile);
// Writes the lengths of the flow vectors to the first plane.
void measureFlow(size_t x, Tile& tile);

}  // namespace tristim
