#pragma once

#include <vector>

#include "match/cards/correction.h"

namespace tristim {

// A correction for a picture that clips at white. A clipped channel says only that there was at least that much light,
// and balancing it like any other would tint the highlight. It is raised to the level of the lowest channel that is not
// clipped, which makes a blown grey grey again and leaves vivid colours alone. Where all are clipped, the result is
// white.
class HighlightSafeCorrection {
 public:
  // The pairs are those that it was fitted on, which it disturbs as little as it can.
  HighlightSafeCorrection(Correction correction, const std::vector<ColorPair>& pairs, double clipsAt);

  // From encoded sRGB to encoded sRGB.
  Rgb operator()(const Rgb& color) const { return correction_.finish(mend(color, correction_.balance(color))); }

  // The same up to linear light, as a 1D LUT that feeds a 3D LUT. The second is linear but for the highlights, so a few
  // nodes hold it exactly.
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
  // The share of that from which a channel may have been clipped.
  double knee_;
  // How far each channel's clipped value is below white, or below the highest of them if that is more.
  Rgb shortfall_;
};

}  // namespace tristim
