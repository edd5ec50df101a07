#pragma once

#include <cmath>

namespace tristim {

// These use doubles, because the solver's finite differences are too small for the engine's floats.
inline double decodeSrgb(double value) {
  return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}
inline double encodeSrgb(double light) {
  return light <= 0.0031308 ? light * 12.92 : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
}

}  // namespace tristim
