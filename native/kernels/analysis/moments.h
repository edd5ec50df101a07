#pragma once

#include <cstddef>
#include <cstdint>

#include "core/image.h"
#include "core/tile.h"

namespace tristim {

// The mean and scatter matrix of a set of RGB pixels.
struct Moments {
  double count = 0;
  double mean[3] = {};
  double scatter[3][3] = {};

  // Uses Chan, Golub and LeVeque's update, which stays exact for flat images, where raw sums of squares cancel.
  void merge(const Moments& other) {
    if (other.count == 0) return;
    const double share = other.count / (count + other.count);
    const double step[3] = {other.mean[0] - mean[0], other.mean[1] - mean[1], other.mean[2] - mean[2]};
    for (size_t i = 0; i < 3; ++i) {
      mean[i] += step[i] * share;
      for (size_t j = 0; j < 3; ++j) scatter[i][j] += other.scatter[i][j] + step[i] * step[j] * count * share;
    }
    count += other.count;
  }
};

// Works in double precision. Pixels with NaN or infinity in any colour channel are left out.
Moments momentsOf(const Tile& tile);

// Computes the moments of up to 65,536 8-bit RGB or RGBA pixels from exact integer sums.
Moments momentsOfBytes(const ImageView& pixels);

// Marks a pair of pixels as dropped, by setting both reds to NaN, unless its flag is set and both are finite. `flags`
// must be as long as the padded tile.
void dropUnpaired(const uint8_t* flags, Tile& a, Tile& b);

// Adds (a[i] − aMean[i]) · (b[j] − bMean[j]) to sums[i][j] for each pair that dropUnpaired has kept.
void addCrossScatter(const Tile& a, const double* aMean, const Tile& b, const double* bMean, double (*sums)[3]);

}  // namespace tristim
