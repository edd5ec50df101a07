#pragma once

#include "match/cards/layout.h"

namespace tristim {

// The colour of a chart's dark frame at each corner of each patch, row by row.
inline constexpr size_t kFrameColumns = kChartColumns + 1;
using FrameColors = std::array<std::optional<Rgb>, kFrameColumns*(kChartRows + 1)>;

// A chart's frame is evenly dark, so a lighter part of it shows glare or something lying over the chart.
class Veil {
 public:
  explicit Veil(const FrameColors& frame);

  // Returns how much lighter the frame is around a patch than where it is clear, in encoded values.
  double thicknessAt(size_t patch) const { return thicknesses_[patch]; }
  // Treats the veil as glare, and subtracts its light from the colours.
  SeenColors removedFrom(SeenColors seen) const;

 private:
  std::array<double, kChartPatches> thicknesses_{};
  std::array<Rgb, kChartPatches> lights_{};
};

}  // namespace tristim
