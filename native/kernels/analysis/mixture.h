#pragma once

#include <span>

#include "core/tile.h"

namespace tristim {

// One part of a mixture over colours. Its density at v is 2^(log2Peak − |whitening · (v − mean)|²).
struct Gaussian {
  float log2Peak;
  float mean[3];
  // Lower triangular, by rows.
  float whitening[6];
};

// The natural logarithm of the first mixture's density over the second's, for each pixel of the padded tile.
void logLikelihoodRatio(const Tile& tile, std::span<const Gaussian> first, std::span<const Gaussian> second,
                        float* out);

}  // namespace tristim
