#pragma once

#include <cstddef>
#include <cstdint>

#include "core/tile.h"
#include "kernels/random.h"

namespace tristim {

struct SpadSettings {
  RandomKey key;
  float fluxGain;
  uint64_t bitplanes;
  // Of the output: 1 or 3.
  size_t channels;
  // Turn three planes of light into their luminance first.
  bool mixToGray;
  // Of a count: 1, 2, 4 or 8.
  size_t sampleBytes;
  // Eight pixels to a byte, the first in the highest bit.
  bool packed;
};

// Writes interleaved counts for a tile of light, which starts at `pixel` in the frame and is used up.
void detectPhotons(const SpadSettings& settings, Tile& light, size_t pixel, uint8_t* out);

struct ReadoutSettings {
  RandomKey key;
  // Mean electrons for each unit of summed light.
  float exposure;
  float fullWell;
  float readoutStd;
  float isoGain;
  float highestCode;
};

// Turns summed light into ADC codes, as fractions of the highest. `length` is a multiple of Tile::kPadding.
void readOut(const ReadoutSettings& settings, const float* sums, size_t length, size_t pixel, uint32_t channel,
             float* codes);

}  // namespace tristim
