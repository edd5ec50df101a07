#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/image.h"

namespace tristim {

// The axis along which eight samples share a byte, the first in the highest bit.
enum class Packing : uint8_t { kNone, kHeight, kWidth };

struct NpyLayout {
  // This is NumPy's dtype kind: 'u', 'i' or 'f'.
  char kind;
  size_t sampleBytes;
  bool bigEndian;
  Packing packing;
};

// Converts one frame of a NumPy array, multiplied by `scale`. Integer output is rounded and saturates.
void decodeNpyFrame(std::span<const uint8_t> bytes, const NpyLayout& layout, double scale, const MutableImageView& out);

}  // namespace tristim
