#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>

#include "analysis/pixels.h"

namespace tristim {

// Each pixel has a label of 0 or more. Labels need not be consecutive, and memory use depends on the number of regions.

struct Region {
  Mass colors;
  // The index of the first pixel with the highest luma.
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

// Only selected, finite pixels are measured.
std::map<int32_t, Region> measureRegions(const Selection& selection, std::span<const int32_t> labels);

// The key is (smaller label, larger label). A pixel counts towards its borders with the lowest and highest labels in
// its 3×3 block, and adds its Sobel gradient, from 0 to 1, to their strength.
std::map<std::pair<int32_t, int32_t>, Border> measureBorders(const ImageView& image, std::span<const int32_t> labels);

std::map<int32_t, size_t> countLabels(std::span<const int32_t> labels);

// Sets the mask to 255 where the label equals `label`, and to 0 elsewhere.
void maskOfLabel(std::span<const int32_t> labels, int32_t label, uint8_t* mask);

}  // namespace tristim
