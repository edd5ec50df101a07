#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/image.h"

namespace tristim {

// A bitmap with one bit per pixel, lowest bit first. Each row has `rowWords` words, with at least one bit to spare.
struct EvenAreas {
  uint8_t threshold;
  uint64_t* bits;
  size_t rowWords;
};

// Blurs an 8-bit RGB image slightly, and sets a pixel's bit if no channel varies by more than the threshold among it
// and its eight neighbours. Only rows [begin, end) are written, and their spare bits are cleared.
void markEvenAreas(const ImageView& rgb, size_t begin, size_t end, std::span<const EvenAreas> areas);

}  // namespace tristim
