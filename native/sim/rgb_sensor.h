#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "core/memory.h"
#include "kernels/sim/bayer.h"
#include "kernels/sim/light.h"
#include "kernels/sim/photons.h"

namespace tristim {

// The photosites of a conventional camera, which gather light over several frames. One job may use it at a time.
class RgbSensor {
 public:
  // `channels` is 1 or 3. It must be 1 if there is a Bayer filter.
  RgbSensor(size_t width, size_t height, size_t channels, std::optional<BayerPattern> filter);

  size_t bytes() const { return sums_.size() * sizeof(float); }
  // Several frames at once cost one pass over the sums, and give the same result as one at a time.
  void gather(std::span<const Scene> scenes, bool restart);
  // Writes ADC codes as fractions of the highest code. With `toSrgb`, they are also sRGB-encoded.
  void read(const ReadoutSettings& settings, bool toSrgb, const MutableImageView& out) const;

 private:
  float* sumsAt(size_t x, size_t y, size_t channel) const { return &sums_[(y * channels_ + channel) * stride_ + x]; }

  size_t width_;
  size_t height_;
  size_t channels_;
  size_t stride_;
  std::optional<BayerPattern> filter_;
  ZeroedArray<float> sums_;
};

}  // namespace tristim
