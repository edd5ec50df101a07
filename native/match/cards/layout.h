#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "match/cards/geometry.h"

namespace tristim {

enum class CardType : uint8_t { kColorChecker, kSpyderCheckr, kScaleCard };

// Encoded sRGB, with white at 1.
using Rgb = std::array<double, 3>;

inline constexpr int kChartColumns = 6;
inline constexpr int kChartRows = 4;
inline constexpr size_t kChartPatches = size_t{kChartColumns} * kChartRows;

// A 24-patch chart's colours, in reading order.
using ChartColors = std::array<Rgb, kChartPatches>;
// The same as a picture shows them, where it does.
using SeenColors = std::array<std::optional<Rgb>, kChartPatches>;

// What the two kinds of 24-patch chart should look like, indexed by their CardType.
using KnownCharts = std::array<ChartColors, 2>;

struct PatchArea {
  Point center;
  // Of the part that is measured, which leaves room for blur, and for corners that were placed by eye.
  Point size;
};

// A 24-patch chart is measured in steps from one patch to the next, and the 8 cm card in centimetres.
struct Layout {
  Point size;
  std::vector<PatchArea> patches;
  // Of each whole patch, with its share of any gaps.
  std::vector<Point> patchSizes;
};

const Layout& layoutOf(CardType type);

// A card's place in a picture, starting from the corner at its layout's (0, 0).
struct Sighting {
  CardType type;
  Quad corners;
  // From 0 to 1: how much of the card looks as it should.
  double score;
  // How many blobs or edges its corners rest on.
  size_t support = 0;
};

}  // namespace tristim
