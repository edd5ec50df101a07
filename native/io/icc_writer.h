#pragma once

#include <array>
#include <string>

#include "io/source.h"

namespace tristim {

struct RgbSpace {
  std::string name;
  // The x and y of red, green, blue and white.
  std::array<double, 8> primaries;
  // ICC's parametric curve of type 3: (a·x + b)^g from d up, and c·x below. In the order g, a, b, c, d.
  std::array<double, 5> curve;
  // Makes a profile for grey images, which has only the curve.
  bool isGray = false;
};

// The same bytes on every call.
Bytes writeIccProfile(const RgbSpace& space);

}  // namespace tristim
