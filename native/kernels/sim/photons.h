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
  // The output has 1 or 3 channels.
  size_t channels;
  // If true, the three planes of light are first converted to luminance.
  bool mixToGray;
  // Each count takes 1, 2, 4 or 8 bytes.
  size_t sampleBytes;
  // If true, each byte holds eight pixels, with the first in the highest bit.
  bool packed;
};

// Converts light to the probability of the rarer outcome of one exposure. It is positive for a hit, and negative for a
// miss.
void lightToOdds(const SpadSettings& settings, Tile& tile);

// Writes interleaved photon counts for a tile from lightToOdds. The tile starts at `pixel` in the frame.
void detectPhotons(const SpadSettings& settings, const Tile& odds, size_t pixel, uint8_t* out);

struct ReadoutSettings {
  RandomKey key;
  // The mean number of electrons per unit of summed light.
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
