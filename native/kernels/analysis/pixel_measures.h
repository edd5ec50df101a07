#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/image.h"
#include "core/tile.h"

namespace tristim {

// Returns the exact sum of each channel of an integer image of at most 65,536 pixels.
std::array<uint64_t, 4> sumChannels(const ImageView& pixels);

// Writes BT.601 luma with OpenCV's 15-bit weights and rounding, as one sample per pixel at the image's own depth.
void brightnessOf(const ImageView& pixels, void* out);

// Writes a key for each 8-bit RGB or RGBA pixel: the top six bits of R, G and B, followed by the low two bits of each.
void cellKeysOf(const ImageView& pixels, uint32_t* keys);

// Returns true if any pixel is partly transparent. The image must have alpha.
bool hasPartialAlpha(const ImageView& pixels);

// Adds R + G + B of each flagged pixel to its entry of `columns`, and returns the total. Flags are 0 or 1, and are
// cleared for pixels that are not finite. Both arrays need room for the tile's padding.
double addToColumns(const Tile& tile, uint8_t* flags, double* columns);

}  // namespace tristim
