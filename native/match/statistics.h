#pragma once

#include <cstdint>
#include <vector>

#include "kernels/analysis/moments.h"
#include "match/color_source.h"

namespace tristim {

// Of the colours, with white at 1.
Moments measureMoments(const ColorSource& colors);

// Of the positions that are selected in both of two images of one size.
struct PairedMoments {
  Moments source;
  Moments reference;
  // Sums of products of a reference channel (the row) and a source channel, about their means.
  double cross[3][3] = {};

  void merge(const PairedMoments& other);
};

PairedMoments measurePairs(const ColorSource& source, const ColorSource& reference);

// Up to `count` finite RGB colours: one at random from each equal share of the selected pixels.
std::vector<float> drawColors(const Selection& selection, size_t count, uint32_t seed);

}  // namespace tristim
