#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/image.h"
#include "kernels/sim/random.h"

namespace tristim {

struct PinholeCamera {
  double focalX, focalY, centerX, centerY;
  // The row-major camera-to-world matrix. The camera looks along -Z, with +Y up.
  std::array<double, 16> pose;
};

struct CloudSettings {
  RandomKey key;
  // The chance that a pixel is kept.
  double share;
  bool binary;
  // With a camera, the geometry is depth along its axis. Without one, it is world positions.
  std::optional<PinholeCamera> camera;
};

struct Vertices {
  size_t count = 0;
  // The body of a PLY file.
  std::vector<uint8_t> bytes;
};

// `colors` is 8-bit RGB and `geometry` float.
Vertices listVertices(const ImageView& colors, const ImageView& geometry, const CloudSettings& settings);

}  // namespace tristim
