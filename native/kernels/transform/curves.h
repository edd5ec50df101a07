#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

#include "core/tile.h"

namespace tristim {

struct Line {
  float slope = 1;
  float offset = 0;
};

// kPassNumbers is like kPass, but turns NaN into 0, as a CDL does.
enum class Negatives : uint8_t { kClamp, kMirror, kPass, kPassNumbers };

void applyPower(float exponent, Negatives negatives, size_t channel, Tile& tile);

// The curve is after(f(before(x))), or toe(x) where x is below `toeEnd`. Every gamma and camera log curve has this
// shape.
struct Curve {
  enum class Function : uint8_t { kPower, kLog2, kExp2 };

  Function function = Function::kPower;
  float exponent = 1;
  Line before;
  Line after;
  Line toe;
  float toeEnd = -std::numeric_limits<float>::infinity();
  // If true, the curve is applied to |x| and the sign is kept.
  bool mirrored = false;
};

void applyCurve(const Curve& curve, size_t channel, Tile& tile);

}  // namespace tristim
