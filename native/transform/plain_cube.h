#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

#include "transform/ocio.h"

namespace tristim {

// The commonest LUT by far, read many times faster than OpenColorIO does: a `.cube` of one 3D table over 0 to 1 with
// nothing odd about it. Null for any other file, faulty ones included; those take the way that explains itself.
OCIO::Lut3DTransformRcPtr readPlainCube(const std::filesystem::path& path);
OCIO::Lut3DTransformRcPtr readPlainCube(std::span<const uint8_t> bytes);

}  // namespace tristim
