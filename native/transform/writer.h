#pragma once

#include <cstddef>
#include <string>

#include "transform/ocio.h"

namespace tristim {

// Writes the processor's operations as CLF or CTF. `format` is OpenColorIO's name for the format.
std::string writeOperations(const OCIO::Processor& processor, const std::string& format);

struct BakeSettings {
  std::string format;
  // `size` is for the 3D LUT. `curveSize` is for the 1D LUT that some formats use when the channels do not mix.
  size_t size;
  size_t curveSize;
  // The shaper maps each input channel independently to 0–1. It may be null.
  OCIO::ConstProcessorRcPtr shaper;
  size_t shaperSize;
};

// Samples the processor on a grid, and returns the text of the LUT file.
std::string bake(const OCIO::ConstProcessorRcPtr& processor, const BakeSettings& settings);

}  // namespace tristim
