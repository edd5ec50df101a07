#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <span>

#include "core/image.h"

namespace tristim {

// The means, scatter and extremes of one channel over the same pixels of two images.
struct PairMoments {
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();

  double count = 0;
  double mean[2] = {};
  double scatter[2] = {};
  double jointScatter = 0;
  double squaredError = 0;
  double least[2] = {kInfinity, kInfinity};
  double most[2] = {-kInfinity, -kInfinity};

  // As in Moments, flat pixels keep a scatter of exactly 0.
  void merge(const PairMoments& other) {
    if (other.count == 0) return;
    const double share = other.count / (count + other.count);
    const double step[2] = {other.mean[0] - mean[0], other.mean[1] - mean[1]};
    for (size_t i = 0; i < 2; ++i) {
      mean[i] += step[i] * share;
      scatter[i] += other.scatter[i] + step[i] * step[i] * count * share;
      least[i] = std::min(least[i], other.least[i]);
      most[i] = std::max(most[i], other.most[i]);
    }
    jointScatter += other.jointScatter + step[0] * step[1] * count * share;
    squaredError += other.squaredError;
    count += other.count;
  }
};

// The square of a float can be added this many times in a double without rounding.
inline constexpr size_t kPairRows = 32;

// Merges up to kPairRows rows into `cells`, which holds three channels for each run of `cellWidth` columns.
// Pixels that are transparent or not finite in either image are left out.
void addPairMoments(const ImageView& a, const ImageView& b, size_t cellWidth, std::span<PairMoments> cells);

}  // namespace tristim
