#pragma once

#include "match/cards/layout.h"

namespace tristim {

// The colour of a chart's dark frame at each corner of each patch, row by row.
inline constexpr size_t kFrameColumns = kChartColumns + 1;
using FrameColors = std::array<std::optional<Rgb>, kFrameColumns*(kChartRows + 1)>;

// The frame is evenly dark, so where it is lighter, something lies over it or glares.
class Veil {
 public:
  explicit Veil(const FrameColors& frame);

  // How much lighter the frame is around a patch than where it is clear, in encoded values.
  double thicknessAt(size_t patch) const { return thicknesses_[patch]; }
  // The colours without the light that glare would have added, if that is what the veil is.
  SeenColors removedFrom(SeenColors seen) const;

 private:
  std::array<double, kChartPatches> thicknesses_{};
  std::array<Rgb, kChartPatches> lights_{};
};

}  // namespace tristim
