#pragma once

#include <vector>

#include "match/cards/correction.h"

namespace tristim {

// A correction for a picture that clips at white. A clipped channel gives only a lower bound on the light, and
// balancing it like any other would tint the highlight. It is raised to the level of the lowest unclipped channel,
// which makes a blown grey neutral again and leaves vivid colours alone. If all channels are clipped, the result is
// white.
class HighlightSafeCorrection {
 public:
  // `pairs` are the colours that the correction was fitted on. They are disturbed as little as possible.
  HighlightSafeCorrection(Correction correction, const std::vector<ColorPair>& pairs, double clipsAt);

  // Both the input and the result are encoded sRGB.
  Rgb operator()(const Rgb& color) const { return correction_.finish(mend(color, correction_.balance(color))); }

  // The correction as far as linear light, as a 1D LUT followed by a 3D LUT. The 3D LUT is linear except in the
  // highlights, so a few nodes hold it exactly.
  struct Tables {
    // The values that the first and last entries of `curves` stand for.
    double low, high;
    std::vector<float> curves;
    // Blue changes fastest.
    std::vector<float> nodes;
  };
  Tables tabulate() const;

 private:
  // Gives linear light, after the matrix.
  Rgb mend(const Rgb& color, Rgb balanced) const;

  Correction correction_;
  double clipsAt_;
  // A channel above this fraction of the clipping level may have been clipped.
  double knee_;
  // How far each channel's balanced clipping level lies below white, or below the highest channel's if that is higher.
  Rgb shortfall_;
};

}  // namespace tristim
