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

// Finds the foreground among the selected pixels. `mask` gets 255 for the foreground and 0 for all other pixels.
void grabCut(const Selection& selection, const GrabCutOptions& options, uint8_t* mask);

}  // namespace tristim
