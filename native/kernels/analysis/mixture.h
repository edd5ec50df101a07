#pragma once

#include <span>

#include "core/tile.h"

namespace tristim {

// One component of a Gaussian mixture over colours. Its density at v is 2^(log2Peak − |whitening · (v − mean)|²).
struct Gaussian {
  float log2Peak;
  float mean[3];
  // A lower triangular matrix, stored row by row.
  float whitening[6];
};

// Computes ln(density of `first` / density of `second`) for each pixel of the padded tile.
void logLikelihoodRatio(const Tile& tile, std::span<const Gaussian> first, std::span<const Gaussian> second,
                        float* out);

}  // namespace tristim
