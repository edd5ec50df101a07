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
// A chart's colours as a picture shows them. Patches that are out of view have none.
using SeenColors = std::array<std::optional<Rgb>, kChartPatches>;

// What the two kinds of 24-patch chart should look like, indexed by their CardType.
using KnownCharts = std::array<ChartColors, 2>;

struct PatchArea {
  Point center;
  // The size of the measured area. It leaves a margin for blur, and for corners that were placed by eye.
  Point size;
};

// The unit is the patch spacing for a 24-patch chart, and the centimetre for the 8 cm card.
struct Layout {
  Point size;
  std::vector<PatchArea> patches;
  // The size of each whole patch, including its share of any gaps.
  std::vector<Point> patchSizes;
};

const Layout& layoutOf(CardType type);

// A card's position in a picture. The first corner is its layout's (0, 0).
struct Sighting {
  CardType type;
  Quad corners;
  // The share of the card that looks as it should, from 0 to 1.
  double score;
  // The number of blobs or edges that the corners were fitted to.
  size_t support = 0;
};

}  // namespace tristim
