#pragma once

#include <cstdint>
#include <vector>

#include "kernels/analysis/moments.h"
#include "match/color_source.h"

namespace tristim {

// The moments are on a scale with white at 1.
Moments measureMoments(const ColorSource& colors);

// The moments of the pixels that are selected in both of two images of the same size.
struct PairedMoments {
  Moments source;
  Moments reference;
  // Sums of products of a reference channel (the row) and a source channel, about their means.
  double cross[3][3] = {};

  void merge(const PairedMoments& other);
};

PairedMoments measurePairs(const ColorSource& source, const ColorSource& reference);

// Returns up to `count` finite RGB colours, one drawn at random from each equal share of the selected pixels.
std::vector<float> drawColors(const Selection& selection, size_t count, uint32_t seed);

}  // namespace tristim
