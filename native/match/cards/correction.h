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

// Undoes a camera and its lighting in four steps: a tone curve from each channel back to linear light, a gain and an
// offset for the light's colour and for flare, a matrix, and a change of saturation in encoded sRGB. The last two leave
// greys unchanged.
class Correction {
 public:
  explicit Correction(Parameters parameters);

  const Parameters& parameters() const { return parameters_; }
  // `strength` runs from 0, for no change, to 1.
  Correction weakened(double strength) const;

  // The tone curve starts with `(value · (1 − lift) + lift) ^ power`. Only a picture that clips gets further terms.
  Rgb lift, power;
  Rgb gain, flare;
  // The matrix is row-major.
  std::array<double, 9> matrix;
  double saturation;

  // Runs the first two steps, which give linear light in which greys have equal channels.
  double balance(double value, size_t channel) const;
  Rgb balance(const Rgb& color) const { return {balance(color[0], 0), balance(color[1], 1), balance(color[2], 2)}; }
  Rgb mix(const Rgb& balanced) const;
  // Takes the result of `mix` to encoded sRGB.
  Rgb finish(const Rgb& light) const;

  // Runs all four steps.
  Rgb operator()(const Rgb& color) const { return finish(mix(balance(color))); }

  // Returns a close approximation of the pair's CIEDE2000 error.
  double errorOn(const ColorPair& pair) const;

 private:
  Parameters parameters_;
  double contrast_;
  double bow_;
};

// Fits the correction that roughly minimises the mean CIEDE2000. A picture that `clips` at white has been through a
// camera's tone curve, so the fitted curve may then bend more freely.
Correction fitCorrection(const std::vector<ColorPair>& pairs, bool clips, const std::optional<Correction>& start = {});

}  // namespace tristim
