#pragma once

#include "match/cards/layout.h"

namespace tristim {

// How well a grid of colours can be explained as a photograph of a chart: under any cast, exposure and tone curve,
// with shading or glare across it, and with some patches covered.
struct Agreement {
  // From 0 to 1. Each patch that is explained adds up to a twenty-fourth.
  double score = 0;
  // Enough of the patches are explained that this is no accident.
  bool isChart = false;
  // Patches that are far from what the others imply.
  std::array<bool, kChartPatches> strays{};
  // The change in the picture's values for a change of 1 in the chart's, in the strongest channel.
  double contrast = 0;
};

// A quick measure, from −1 to 1, of whether neighbouring patches differ in the right direction.
double compareSteps(const SeenColors& seen, const ChartColors& expected);

Agreement measureAgreement(const SeenColors& seen, const ChartColors& expected);

// The four ways to read a grid whose first side is a long one: turned or not, and mirrored or not.
inline constexpr size_t kFlips = 4;
SeenColors flipped(const SeenColors& seen, size_t flip);
Quad flipped(const Quad& corners, size_t flip);

}  // namespace tristim
