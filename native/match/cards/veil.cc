#include "match/cards/veil.h"

#include <algorithm>

#include "match/cards/srgb.h"

namespace tristim {
namespace {

double levelOf(const Rgb& color) { return std::ranges::max(color); }

}  // namespace

Veil::Veil(const FrameColors& frame) {
  std::vector<Rgb> all;
  for (const auto& color : frame) {
    if (color) all.push_back(*color);
  }
  if (all.empty()) return;
  std::ranges::sort(all, {}, levelOf);
  const Rgb clear = all[all.size() / 6];
  for (size_t patch = 0; patch < kChartPatches; ++patch) {
    const size_t first = patch + patch / kChartColumns;
    std::array<Rgb, 4> corners;
    std::ranges::transform(std::array{first, first + 1, first + kFrameColumns, first + kFrameColumns + 1},
                           corners.begin(), [&](size_t i) { return frame[i].value_or(clear); });
    // A mark on the frame, or blur from a light patch, can lighten one or two corners.
    std::ranges::sort(corners, {}, levelOf);
    thicknesses_[patch] = std::max(levelOf(corners[1]) - levelOf(clear), 0.0);
    if (thicknesses_[patch] == 0) continue;
    for (size_t c = 0; c < 3; ++c)
      lights_[patch][c] = std::max(decodeSrgb((corners[1][c] + corners[2][c]) / 2) - decodeSrgb(clear[c]), 0.0);
  }
}

SeenColors Veil::removedFrom(SeenColors seen) const {
  for (size_t patch = 0; patch < kChartPatches; ++patch) {
    auto& color = seen[patch];
    if (!color) continue;
    for (size_t c = 0; c < 3; ++c) (*color)[c] = encodeSrgb(std::max(decodeSrgb((*color)[c]) - lights_[patch][c], 0.0));
  }
  return seen;
}

}  // namespace tristim
