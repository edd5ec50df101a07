#include "transform/hald.h"

#include <algorithm>
#include <array>

#include "core/task.h"
#include "transform/lut_files.h"

namespace tristim {
namespace {

using Rgb = std::array<float, 3>;

const float* samplesOf(const ImageView& picture, size_t side) {
  require(picture.depth == Depth::kFloat32 && picture.channels == 3 && picture.width == picture.height &&
              picture.pixels() == side * side * side && picture.width % side == 0,
          "a HaldCLUT must be a square of float RGB with a pixel for each node");
  return picture.samples<float>();
}

// Interpolates tetrahedrally. From the corner below the position it steps along each axis, largest fraction first.
Rgb interpolate(const float* samples, size_t side, const Rgb& position) {
  std::array<std::pair<float, size_t>, 3> steps;
  size_t node = 0;
  for (size_t axis = 0, stride = 1; axis < 3; ++axis, stride *= side) {
    const size_t below = std::min(static_cast<size_t>(position[axis]), side - 2);
    steps[axis] = {position[axis] - static_cast<float>(below), stride};
    node += below * stride;
  }
  std::sort(steps.rbegin(), steps.rend());
  Rgb color{samples[3 * node], samples[3 * node + 1], samples[3 * node + 2]};
  for (const auto& [fraction, stride] : steps) {
    for (size_t c = 0; c < 3; ++c) color[c] += fraction * (samples[3 * (node + stride) + c] - samples[3 * node + c]);
    node += stride;
  }
  return color;
}

// Returns the sum of squared differences between neighbours in green and in blue. Both layouts agree on red.
template <class PixelOf>
double roughness(const float* samples, size_t side, PixelOf pixelOf) {
  double sum = 0;
  for (size_t blue = 0; blue + 1 < side; ++blue) {
    for (size_t green = 0; green + 1 < side; ++green) {
      const float* here = samples + 3 * pixelOf(green, blue);
      for (const size_t neighbour : {pixelOf(green + 1, blue), pixelOf(green, blue + 1)}) {
        for (size_t i = 0; i < 3 * side; ++i) {
          const double difference = samples[3 * neighbour + i] - here[i];
          sum += difference * difference;
        }
      }
    }
  }
  return sum;
}

}  // namespace

OCIO::Lut3DTransformRcPtr tableFromHald(const ImageView& picture, size_t side) {
  const float* samples = samplesOf(picture, side);
  const size_t size = std::min(side, kLargestLut3d);
  const auto place = [&](size_t index) {
    return static_cast<float>(index * (side - 1)) / static_cast<float>(size - 1);
  };
  auto lut = OCIO::Lut3DTransform::Create(size);
  for (size_t blue = 0; blue < size; ++blue) {
    throwIfCancelled();
    for (size_t i = 0; i < size * size; ++i) {
      const size_t red = i % size;
      const size_t green = i / size;
      Rgb color;
      if (size == side) std::copy_n(samples + 3 * (blue * size * size + i), 3, color.begin());
      if (size != side) color = interpolate(samples, side, {place(red), place(green), place(blue)});
      lut->setValue(red, green, blue, color[0], color[1], color[2]);
    }
  }
  return lut;
}

bool looksTiled(const ImageView& picture, size_t side) {
  // An identity of 16 nodes a side is about 15 times as rough in the wrong layout, and larger ones are more so.
  constexpr double kMargin = 4;
  const float* samples = samplesOf(picture, side);
  const size_t tiles = picture.width / side;
  const auto inHald = [&](size_t green, size_t blue) { return (blue * side + green) * side; };
  const auto inTiles = [&](size_t green, size_t blue) {
    return (blue / tiles * side + green) * picture.width + blue % tiles * side;
  };
  return kMargin * roughness(samples, side, inTiles) < roughness(samples, side, inHald);
}

}  // namespace tristim
