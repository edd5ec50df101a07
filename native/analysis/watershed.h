#pragma once

#include <cstddef>
#include <cstdint>

#include "core/image.h"

namespace tristim {

// lib/analysis/watershed.ts documents these options.
struct WatershedOptions {
  double minSegmentSize;
  double baseRatio;
  int denoiseRadius;
  int gradientRadius;
  int markerRadius;
  bool adaptive;
};

// Gives every pixel a label from 0, and returns how many labels there are.
size_t watershed(const ImageView& image, const WatershedOptions& options, int32_t* labels);

}  // namespace tristim
