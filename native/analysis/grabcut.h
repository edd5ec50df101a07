#pragma once

#include <cstddef>
#include <cstdint>

#include "pixels/selection.h"

namespace tristim {

struct GrabCutOptions {
  size_t iterations;
  bool fullResolution;
  uint64_t seed;
};

// Finds the foreground among the selected pixels; all others are background. `mask` gets 255 for it and 0 elsewhere.
void grabCut(const Selection& selection, const GrabCutOptions& options, uint8_t* mask);

}  // namespace tristim
