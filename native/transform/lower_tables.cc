// Lowers forward LUTs. An inverse LUT arrives here resampled as a forward one. With lossless optimisation it stays
// inverse, and OpenColorIO runs it.
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <memory>

#include "kernels/transform/lut1d.h"
#include "kernels/transform/lut3d.h"
#include "transform/lower.h"

namespace tristim {
namespace {

// Interpolation subtracts neighbours, so entries are kept finite and far enough from overflow.
float finite(float value) {
  constexpr float kLargest = std::numeric_limits<float>::max() / 4;
  return std::isnan(value) ? 0 : std::clamp(value, -kLargest, kLargest);
}

Steps stepsOf(const OCIO::Lut1DTransform& operation) {
  const size_t length = operation.getLength();
  const bool halfDomain = operation.getInputHalfDomain();
  require(halfDomain ? length == kHalfDomainSize : length >= 2, "a 1D LUT has too few entries");
  const auto luts = std::make_shared<std::array<Lut1d, 3>>();
  for (Lut1d& lut : *luts) lut = {std::vector<float>(length + 1), halfDomain};
  for (size_t i = 0; i <= length; ++i) {
    float rgb[3];
    operation.getValue(std::min(i, length - 1), rgb[0], rgb[1], rgb[2]);
    for (size_t c = 0; c < 3; ++c) (*luts)[c].entries[i] = finite(rgb[c]);
  }
  // If the three channels have the same table, using one copy takes a third of the cache.
  const bool shared = (*luts)[0].entries == (*luts)[1].entries && (*luts)[0].entries == (*luts)[2].entries;
  const auto run = [luts, shared](Tile& tile) {
    for (size_t c = 0; c < 3; ++c) applyLut1d((*luts)[shared ? 0 : c], c, tile);
  };
  return {{.name = "lut1d", .run = run, .cost = 5, .bytes = 3 * sizeof(float) * length}};
}

Steps stepsOf(const OCIO::Lut3DTransform& operation) {
  const auto lut = std::make_shared<Lut3d>();
  const size_t size = lut->size = operation.getGridSize();
  // The kernel computes node indices in floats, which are exact up to 256³.
  require(size >= 2 && size <= 256, "a 3D LUT must have from 2 to 256 nodes a side");
  const OCIO::Interpolation interpolation = operation.getInterpolation();
  lut->tetrahedral = interpolation == OCIO::INTERP_TETRAHEDRAL || interpolation == OCIO::INTERP_BEST;
  lut->nodes.resize(size * size * size);
  for (size_t i = 0; i < lut->nodes.size(); ++i) {
    float(&rgb)[4] = lut->nodes[i].rgb;
    operation.getValue(i / (size * size), i / size % size, i % size, rgb[0], rgb[1], rgb[2]);
    for (float& value : rgb) value = finite(value);
  }
  return {{.name = "lut3d",
           .run = [lut](Tile& tile) { applyLut3d(*lut, tile); },
           .cost = lut->tetrahedral ? 6.F : 9.F,
           .mixesColors = true,
           .bytes = sizeof(Lut3d::Node) * lut->nodes.size()}};
}

}  // namespace

std::optional<Steps> lowerTable(const OCIO::Transform& operation) {
  if (isInverse(operation)) return {};
  if (const auto* cube = dynamic_cast<const OCIO::Lut3DTransform*>(&operation)) return stepsOf(*cube);
  const auto* curves = dynamic_cast<const OCIO::Lut1DTransform*>(&operation);
  if (curves != nullptr && curves->getHueAdjust() == OCIO::HUE_NONE) return stepsOf(*curves);
  return {};
}

}  // namespace tristim
