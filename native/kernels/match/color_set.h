#pragma once

#include <cstddef>
#include <cstdint>

#include "core/image.h"

namespace tristim {

// A set of 8-bit colours has one bit per colour. Colour 0xBBGGRR is bit (colour mod 32) of word (colour / 32).
inline constexpr size_t kColorSetWords = size_t{1} << 19;

// Adds the colours of RGB or RGBA pixels. Threads may share the set.
void addToColorSet(const ImageView& pixels, uint32_t* words);

// Adds 1 to counts[n] for each pixel, where n is the rank of its colour in the set. `below` holds the number of colours
// before each word.
void tallyColorSet(const ImageView& pixels, const uint32_t* words, const uint32_t* below, uint32_t* counts);

}  // namespace tristim
