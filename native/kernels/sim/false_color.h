#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/image.h"
#include "core/tile.h"

namespace tristim {

// Blender's depth where a ray hit nothing.
inline constexpr float kBackgroundDepth = 1e10F;

// As loadTile, for measurements: integers keep their value, and a second of two channels is in the second plane.
void loadMeasurements(const ImageView& image, size_t first, size_t count, Tile& tile);

// Each of these replaces a tile of measurements by its colours. A palette's entries are 0xBBGGRR.
void paintDepth(std::span<const int32_t> palette, float least, float greatest, Tile& tile);
// Entry 0 is the background's. Ids past the end start again at entry 1.
void paintIds(std::span<const int32_t> palette, Tile& tile);
// The vector is in planes `x` and `x + 1`.
void paintFlow(size_t x, float longest, Tile& tile);
void paintNormals(Tile& tile);

// Puts the first plane's depths, times `scale`, in all three colour planes. Background and NaN become 0.
void rescaleDepth(float scale, Tile& tile);
// Leaves the vectors' lengths in the first plane.
void measureFlow(size_t x, Tile& tile);

}  // namespace tristim
