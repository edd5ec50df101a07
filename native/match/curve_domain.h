#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/match/polyline.h"
#include "match/population.h"

namespace tristim {

// The range of floats that a curve covers, and how finely they can be told apart.
struct CurveDomain {
  // Float rounding may move a value near 1 this far before it reaches a LUT. Other software differs by this much.
  static constexpr double kRounding = 2.5e-7;

  CurveDomain(const Distribution& source, Easing easing) : low(source.front().value), high(source.back().value) {
    // A weakened curve is not constant beyond its knots, so its domain must extend past black and white.
    constexpr double kOpenMargin = 0.5;
    if (easing.strength == 1 && easing.slopeBeyond == 0) return;
    low = std::min(low, 0.0) - kOpenMargin;
    high = std::max(high, 1.0) + kOpenMargin;
  }

  double size() const { return std::max({high - low, -low, high, 1.0}); }
  // Returns true for a range like that of scene-linear light, whose shadows an evenly spaced table would lose.
  bool isWide() const { return size() > 4; }
  double roundingAt(double x) const { return kRounding * (isWide() ? std::max(std::abs(x), 1.0) : size()); }
  // A table can give two values different results if they are at least this far apart.
  double resolutionAt(double x) const { return 4 * roundingAt(x); }

  double low;
  double high;
};

}  // namespace tristim
