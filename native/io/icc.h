#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/image.h"
#include "core/tile.h"
#include "io/source.h"

namespace tristim {

// Thrown for a profile that cannot be used. The image is still read.
struct BadProfile : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline std::string ignoredProfileWarning(const std::string& reason) {
  return "its ICC profile was ignored, because " + reason;
}

// A profile that is three curves and a matrix, as nearly all RGB and grey profiles are.
struct CurvesAndMatrix {
  // Evenly spaced RGB entries that map stored values to linear light.
  std::vector<float> curves;
  // The row-major matrix from that linear light to linear sRGB.
  std::array<float, 9> matrix;
};

// Converts to sRGB with the relative colorimetric intent, without clipping. Threads may share one object.
class ToSrgb {
 public:
  virtual ~ToSrgb() = default;
  virtual void apply(Tile& tile) const = 0;
  virtual std::optional<CurvesAndMatrix> asCurvesAndMatrix() const { return {}; }
};

class IccProfile {
 public:
  // `colorChannels` is 1 for grey, 3 for RGB and 4 for CMYK. Throws BadProfile.
  IccProfile(ByteSpan bytes, size_t colorChannels);

  // Returns null if the profile is sRGB, within the usual differences between sRGB profiles. Throws BadProfile.
  std::unique_ptr<ToSrgb> toSrgb(Depth depth) const;

 private:
  std::shared_ptr<void> profile_;
  size_t colorChannels_;
};

}  // namespace tristim
