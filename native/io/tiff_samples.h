#pragma once

#include <cstddef>
#include <cstdint>

#include "core/image.h"

namespace tristim {

// One of the many kinds of number that a TIFF may hold.
struct TiffSampleType {
  uint16_t bits = 0;
  // The SampleFormat tag.
  uint16_t format = 0;

  bool operator==(const TiffSampleType&) const = default;
  bool isReadable() const;
  // Returns the smallest of our depths that holds this type.
  Depth depth() const;
  bool isNative() const;

  // Converts a row as libtiff delivers it to depth(). An integer's largest value becomes white.
  void expand(const uint8_t* from, size_t count, uint8_t* to) const;
};

// Returns sample `index` of a row of integers that are at most 16 bits wide.
uint32_t tiffInteger(const uint8_t* row, size_t index, size_t bits);

}  // namespace tristim
