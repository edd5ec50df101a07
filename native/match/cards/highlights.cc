#include "match/cards/highlights.h"

#include <algorithm>
#include <utility>

namespace tristim {
namespace {

// The positions of the 3D LUT's nodes, in 256ths of the clipping level. The first and last cover floats outside 0–1.
constexpr int kNodes[] = {-64, 0, 64, 96, 120, 140, 156, 170, 182, 193, 203, 212, 220, 228, 236, 243, 250, 256, 960};
constexpr size_t kSize = std::size(kNodes);
constexpr double kUnit = 1.0 / 256;

// Cameras and compression round off the approach to white, so clipping is taken to set in gradually.
constexpr double kLowestKnee = 220 * kUnit;
constexpr double kHighestKnee = 236 * kUnit;
constexpr double kSurelyClipped = 250 * kUnit;

}  // namespace

HighlightSafeCorrection::HighlightSafeCorrection(Correction correction, const std::vector<ColorPair>& pairs,
                                                 double clipsAt)
    : correction_(std::move(correction)), clipsAt_(clipsAt), knee_(kLowestKnee) {
  for (const ColorPair& pair : pairs) knee_ = std::clamp(std::ranges::min(pair.seen) / clipsAt, knee_, kHighestKnee);
  const Rgb tops = correction_.balance({clipsAt, clipsAt, clipsAt});
  const double white = std::max(std::ranges::max(tops), 1.0);
  for (size_t c = 0; c < 3; ++c) shortfall_[c] = white - tops[c];
}

Rgb HighlightSafeCorrection::mend(const Rgb& color, Rgb balanced) const {
  double gray = INFINITY;
  for (size_t c = 0; c < 3; ++c) {
    const double t = std::clamp((color[c] / clipsAt_ - knee_) / (kSurelyClipped - knee_), 0.0, 1.0);
    gray = std::min(gray, balanced[c] + t * t * (3 - 2 * t) * shortfall_[c]);
  }
  for (double& value : balanced) value = std::max(value, gray);
  return correction_.mix(balanced);
}

HighlightSafeCorrection::Tables HighlightSafeCorrection::tabulate() const {
  const double unit = clipsAt_ * kUnit;
  Tables tables{kNodes[0] * unit, kNodes[kSize - 1] * unit, {}, {}};
  std::array<Rgb, kSize> levels;
  for (size_t node = 0; node < kSize; ++node) {
    for (size_t c = 0; c < 3; ++c) levels[node][c] = correction_.balance(kNodes[node] * unit, c);
  }
  // Between two nodes, a value's position follows its linear light.
  size_t node = 0;
  for (int entry = kNodes[0]; entry <= kNodes[kSize - 1]; ++entry) {
    if (entry > kNodes[node + 1]) ++node;
    for (size_t c = 0; c < 3; ++c) {
      const double span = levels[node + 1][c] - levels[node][c];
      const double share = span > 0 ? (correction_.balance(entry * unit, c) - levels[node][c]) / span : 0;
      tables.curves.push_back(static_cast<float>((static_cast<double>(node) + share) / (kSize - 1)));
    }
  }
  for (size_t r = 0; r < kSize; ++r) {
    for (size_t g = 0; g < kSize; ++g) {
      for (size_t b = 0; b < kSize; ++b) {
        const Rgb color{kNodes[r] * unit, kNodes[g] * unit, kNodes[b] * unit};
        for (const double light : mend(color, {levels[r][0], levels[g][1], levels[b][2]}))
          tables.nodes.push_back(static_cast<float>(light));
      }
    }
  }
  return tables;
}

}  // namespace tristim
