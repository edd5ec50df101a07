#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace tristim {

// A file's colour space metadata, apart from its ICC profile. The tags are only collected here; lib/space ranks and
// interprets them.
struct ColorTags {
  // The four code points of ITU-T H.273: primaries, transfer, matrix and the full-range flag. Empty if absent.
  std::vector<int> cicp;
  // The peak luminance of the content or of its mastering display.
  std::optional<double> peakNits;
  bool hasSrgbChunk = false;
  bool exifSaysSrgb = false;
  bool exifSaysAdobeRgb = false;
  // The power that decodes the samples, which is the reciprocal of PNG's gAMA.
  std::optional<double> gamma;
  // The x and y of red, green, blue and white. Empty if absent.
  std::vector<double> chromaticities;
};

}  // namespace tristim
