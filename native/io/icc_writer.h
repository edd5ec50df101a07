#pragma once

#include <array>
#include <string>

#include "io/source.h"

namespace tristim {

struct RgbSpace {
  std::string name;
  // The x and y of red, green, blue and white.
  std::array<double, 8> primaries;
  // The parameters g, a, b, c and d of ICC's type 3 parametric curve, which is (a·x + b)^g from d up, and c·x below.
  std::array<double, 5> curve;
  // Makes a profile for grey images, which has only the curve.
  bool isGray = false;
};

// The same space always gives the same bytes.
Bytes writeIccProfile(const RgbSpace& space);

}  // namespace tristim
