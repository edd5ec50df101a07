#pragma once

#include <cstddef>
#include <cstdint>

#include "core/tile.h"
#include "kernels/sim/random.h"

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

// Turns light into the chance of the rarer outcome of one exposure: of a hit, or with a minus sign of a miss.
void lightToOdds(const SpadSettings& settings, Tile& tile);

// Writes interleaved counts for a tile of those, which starts at `pixel` in the frame.
void detectPhotons(const SpadSettings& settings, const Tile& odds, size_t pixel, uint8_t* out);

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
