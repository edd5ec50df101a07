#include "match/cards/layout.h"

namespace tristim {
namespace {

Layout chartLayout() {
  constexpr double kMeasuredShare = 0.44;
  Layout layout{{kChartColumns, kChartRows}, {}, std::vector(kChartPatches, Point{1, 1})};
  for (int row = 0; row < kChartRows; ++row) {
    for (int column = 0; column < kChartColumns; ++column)
      layout.patches.push_back({{column + 0.5, row + 0.5}, {kMeasuredShare, kMeasuredShare}});
  }
  return layout;
}

// Red, yellow, green and blue lie along one edge. White, grey and black follow the red, across the card.
Layout scaleCardLayout() {
  Layout layout{{8, 5.4}, {}, std::vector(4, Point{2, 1.5})};
  for (const double x : {1, 3, 5, 7}) layout.patches.push_back({{x, 0.75}, {1.1, 0.7}});
  for (const double y : {1.95, 2.95, 3.95}) layout.patches.push_back({{1, y}, {1.1, 0.4}});
  layout.patchSizes.resize(layout.patches.size(), {2, 1});
  return layout;
}

}  // namespace

const Layout& layoutOf(CardType type) {
  static const Layout chart = chartLayout();
  static const Layout scaleCard = scaleCardLayout();
  return type == CardType::kScaleCard ? scaleCard : chart;
}

}  // namespace tristim
