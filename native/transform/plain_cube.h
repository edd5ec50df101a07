#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

#include "transform/ocio.h"

namespace tristim {

// Reads the most common kind of LUT many times faster than OpenColorIO: an ordinary `.cube` with one 3D table over 0 to
// 1. Returns null for any other file, including a faulty one, which the general reader then reads or reports.
OCIO::Lut3DTransformRcPtr readPlainCube(const std::filesystem::path& path);
OCIO::Lut3DTransformRcPtr readPlainCube(std::span<const uint8_t> bytes);

}  // namespace tristim
