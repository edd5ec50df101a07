#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "match/curve_table.h"

namespace tristim {

struct CurveSettings {
  // The number of knots for quantile mapping. If it is absent, histograms are matched.
  std::optional<size_t> knots;
  // If set, the colours are Lab. The first channel is then left unchanged, and this is the a and b of greys.
  std::optional<float> neutral;
  // If true, all three channels are equal in both the source and the reference.
  bool gray = false;
  Easing easing;
  bool tabulate = false;
};

struct ChannelCurves {
  // Runs the exact curves, or the tables if matched histograms were tabulated. The next step of a transform must be
  // fitted on what the tables give, or a common colour could land on the wrong side of a jump.
  std::shared_ptr<Program> program;
  // With `tabulate`, this holds one table per channel, or a single table for grey.
  std::vector<CurveTable> tables;
};

// Throws ERR_NO_PIXELS if either side is empty.
ChannelCurves fitChannelCurves(const ColorSource& source, const ColorSource& reference, const CurveSettings& settings);

}  // namespace tristim
