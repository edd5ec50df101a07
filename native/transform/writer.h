#pragma once

#include <cstddef>
#include <string>

#include "transform/ocio.h"

namespace tristim {

// The processor's own operations as CLF or CTF. Formats go by OpenColorIO's names.
std::string writeOperations(const OCIO::Processor& processor, const std::string& format);

struct BakeSettings {
  std::string format;
  // Of the 3D LUT; and of the 1D LUT that some formats use instead when the channels do not mix.
  size_t size;
  size_t curveSize;
  // May be null. It brings the input to 0..1, each channel by itself.
  OCIO::ConstProcessorRcPtr shaper;
  size_t shaperSize;
};

// The processor sampled on a grid.
std::string bake(const OCIO::ConstProcessorRcPtr& processor, const BakeSettings& settings);

}  // namespace tristim
