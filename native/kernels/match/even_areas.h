#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/image.h"

namespace tristim {

// One bit a pixel, lowest bit first. Each row has `rowWords` words, enough for at least one spare bit.
struct EvenAreas {
  uint8_t threshold;
  uint64_t* bits;
  size_t rowWords;
};

// Blurs an 8-bit RGB image slightly, and sets a pixel's bit if no channel varies by more than the threshold among it
// and its eight neighbours. Only rows [begin, end) are written, and their spare bits are cleared.
void markEvenAreas(const ImageView& rgb, size_t begin, size_t end, std::span<const EvenAreas> areas);

}  // namespace tristim
