#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>

#include "analysis/pixels.h"

namespace tristim {

// Labels are 0 or more, one for each pixel, and need not be consecutive. Memory follows the number of regions.

struct Region {
  Mass colors;
  // The first pixel of the highest luma.
  size_t brightest = 0;
  double brightness = 0;

  void merge(const Region& later);
};

struct Border {
  size_t length = 0;
  double strength = 0;

  void merge(const Border& other) {
    length += other.length;
    strength += other.strength;
  }
};

// Of the selected, finite pixels.
std::map<int32_t, Region> measureRegions(const Selection& selection, std::span<const int32_t> labels);

// By the smaller label and the larger. A pixel counts for the least and the greatest other label in its 3×3 block,
// and adds its Sobel gradient, from 0 to 1, to the strength.
std::map<std::pair<int32_t, int32_t>, Border> measureBorders(const ImageView& image, std::span<const int32_t> labels);

std::map<int32_t, size_t> countLabels(std::span<const int32_t> labels);

// 255 where the label is `label`, else 0.
void maskOfLabel(std::span<const int32_t> labels, int32_t label, uint8_t* mask);

}  // namespace tristim
