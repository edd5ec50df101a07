#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "core/image.h"
#include "core/tile.h"

namespace tristim {

// The exact sum of each channel of an integer image of at most 65,536 pixels.
std::array<uint64_t, 4> sumChannels(const ImageView& pixels);

// BT.601 luma with OpenCV's 15-bit weights and rounding, one sample a pixel at the image's own depth.
void brightnessOf(const ImageView& pixels, void* out);

// For 8-bit RGB or RGBA: the top six bits of R, G and B, followed by the low two bits of each.
void cellKeysOf(const ImageView& pixels, uint32_t* keys);

// For an image with alpha: whether any pixel is neither fully transparent nor opaque.
bool hasPartialAlpha(const ImageView& pixels);

// Adds R + G + B of each pixel to its entry of `columns`, and returns their total. Flags are 0 or 1; those of pixels
// that are not finite get cleared. Both arrays need room for the tile's padding.
double addToColumns(const Tile& tile, uint8_t* flags, double* columns);

}  // namespace tristim
