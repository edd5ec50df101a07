#pragma once

#include <cmath>

namespace tristim {

// These are in double precision, since the solver probes with steps that the engine's floats would blur.
inline double decodeSrgb(double value) {
  return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}
inline double encodeSrgb(double light) {
  return light <= 0.0031308 ? light * 12.92 : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
}

}  // namespace tristim
