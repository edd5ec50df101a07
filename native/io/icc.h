#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>

#include "core/image.h"
#include "core/tile.h"
#include "io/source.h"

namespace tristim {

// A profile that cannot be used. The image is still read.
struct BadProfile : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline std::string ignoredProfileWarning(const std::string& reason) {
  return "its ICC profile was ignored, because " + reason;
}

// Relative colorimetric, and unclipped. Any number of threads may apply one.
class ToSrgb {
 public:
  virtual ~ToSrgb() = default;
  virtual void apply(Tile& tile) const = 0;
};

class IccProfile {
 public:
  // `colorChannels` is 1 for grey, 3 for RGB and 4 for CMYK. Throws BadProfile.
  IccProfile(ByteSpan bytes, size_t colorChannels);

  // Null if the profile is sRGB, as nearly as such profiles agree with each other. Throws BadProfile.
  std::unique_ptr<ToSrgb> toSrgb(Depth depth) const;

 private:
  std::shared_ptr<void> profile_;
  size_t colorChannels_;
};

}  // namespace tristim
