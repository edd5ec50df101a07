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

// kPassNumbers is kPass with NaN turned to 0, as a CDL has it.
enum class Negatives : uint8_t { kClamp, kMirror, kPass, kPassNumbers };

void applyPower(float exponent, Negatives negatives, size_t channel, Tile& tile);

// after(f(before(x))), but toe(x) where x is below `toeEnd`: the shape of every gamma and camera log curve.
struct Curve {
  enum class Function : uint8_t { kPower, kLog2, kExp2 };

  Function function = Function::kPower;
  float exponent = 1;
  Line before;
  Line after;
  Line toe;
  float toeEnd = -std::numeric_limits<float>::infinity();
  // Applies to |x| and keeps the sign.
  bool mirrored = false;
};

void applyCurve(const Curve& curve, size_t channel, Tile& tile);

}  // namespace tristim
