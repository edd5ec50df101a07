#pragma once

#include "match/cards/layout.h"

namespace tristim {

// Says how well a grid of colours fits a photograph of a chart. The model allows any cast, exposure and tone curve,
// shading or glare, and some covered patches.
struct Agreement {
  // The score is from 0 to 1. Each patch that the model explains adds up to 1/24.
  double score = 0;
  // This is true if too many patches are explained for it to be chance.
  bool isChart = false;
  // Marks the patches that are far from what the others predict.
  std::array<bool, kChartPatches> strays{};
  // The change in the picture's values for a change of 1 in the chart's, in the strongest channel.
  double contrast = 0;
};

// Returns a quick measure, from −1 to 1, of whether neighbouring patches differ in the right direction.
double compareSteps(const SeenColors& seen, const ChartColors& expected);

Agreement measureAgreement(const SeenColors& seen, const ChartColors& expected);

// A grid whose first side is a long one can be read in four ways: rotated by 180° or not, and mirrored or not.
inline constexpr size_t kFlips = 4;
SeenColors flipped(const SeenColors& seen, size_t flip);
Quad flipped(const Quad& corners, size_t flip);

}  // namespace tristim
