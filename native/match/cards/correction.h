#pragma once

#include <optional>
#include <vector>

#include "match/cards/layout.h"
#include "match/least_squares.h"

namespace tristim {

struct ColorPair {
  Rgb seen;
  Rgb wanted;
};

// Undoes a camera and its light in four steps: a tone curve that leads each channel back to linear light, a gain and an
// offset for the colour of the light and for flare, a matrix, and a change of saturation in encoded sRGB. The last two
// leave greys as they are.
class Correction {
 public:
  explicit Correction(Parameters parameters);

  const Parameters& parameters() const { return parameters_; }
  // From 0, no change, to 1.
  Correction weakened(double strength) const;

  // The tone curve starts with `(value · (1 − lift) + lift) ^ power`. For a picture that does not clip, that is all.
  Rgb lift, power;
  Rgb gain, flare;
  // Row-major.
  std::array<double, 9> matrix;
  double saturation;

  // The first two steps, which give linear light in which greys have equal channels.
  double balance(double value, size_t channel) const;
  Rgb balance(const Rgb& color) const { return {balance(color[0], 0), balance(color[1], 1), balance(color[2], 2)}; }
  Rgb mix(const Rgb& balanced) const;
  // From the result of `mix` to encoded sRGB.
  Rgb finish(const Rgb& light) const;

  // All four steps.
  Rgb operator()(const Rgb& color) const { return finish(mix(balance(color))); }

  // Close to CIEDE2000.
  double errorOn(const ColorPair& pair) const;

 private:
  Parameters parameters_;
  double contrast_;
  double bow_;
};

// The correction with about the least mean CIEDE2000. A picture that `clips` at white has been through a camera's tone
// curve, so its own may bend more freely.
Correction fitCorrection(const std::vector<ColorPair>& pairs, bool clips, const std::optional<Correction>& start = {});

}  // namespace tristim
