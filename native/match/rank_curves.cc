#include "match/rank_curves.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace tristim {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();
// Steps lower than this, as a share of white or of a brighter value, are merged. That bounds a curve's size.
constexpr double kLeastStep = 1e-6;
// This is a quarter of a 16-bit code value.
constexpr double kLeastComputedStep = 4e-6;
// The results of tied values may differ by this much. If it were 0, densely spaced values would all chain into one tie.
constexpr double kTieSpread = 0.9 / 255;
// A repeated knot is moved this far past the previous one.
constexpr double kTieGap = 1e-4 / 255;

double sizeOf(double value) { return std::max(std::abs(value), 1.0); }

// Quantile q lies at q · (N − 1) in the sorted list.
std::vector<double> quantilesOf(const Distribution& levels, size_t knots) {
  const double last = totalOf(levels) - 1;
  std::vector<double> quantiles(knots);
  size_t at = 0;
  double end = levels[0].count;
  for (size_t i = 0; i < knots; ++i) {
    const double position = last * static_cast<double>(i) / static_cast<double>(knots - 1);
    while (position >= end && at + 1 < levels.size()) end += levels[++at].count;
    const double next = levels[std::min(at + 1, levels.size() - 1)].value;
    quantiles[i] = std::lerp(double{levels[at].value}, next, std::max(position - (end - 1), 0.0));
  }
  return quantiles;
}

// A tie takes the lowest quantile of its run. That would turn the greys of a monochrome picture or a white backdrop
// green and blue, so a long run of greys takes its middle quantile instead.
void centerGrays(const std::vector<double>& from, float neutral, std::vector<double>& to) {
  const auto first = std::ranges::lower_bound(from, neutral - kGrayRounding) - from.begin();
  const auto end = std::ranges::upper_bound(from, neutral + kGrayRounding) - from.begin();
  if (end - first < 2 || 4 * (end - first) < std::ssize(from)) return;
  const double middle = (to[(first + end - 1) / 2] + to[(first + end) / 2]) / 2;
  std::fill(to.begin() + first, to.begin() + end, middle);
}

}  // namespace

Polyline matchHistograms(const Distribution& source, const Distribution& reference,
                         const std::optional<CurveDomain>& computed) {
  const double leastStep = computed ? kLeastComputedStep : kLeastStep;
  double rank = totalOf(source);
  double end = totalOf(reference);
  const double scale = end / rank;
  size_t at = reference.size() - 1;
  // The loop runs from the top down, because a tie takes the rank of its highest member.
  std::vector<float> x;
  std::vector<float> y;
  size_t farthestTie = 0;
  for (auto level = source.rbegin(); level != source.rend(); rank -= (level++)->count) {
    while (at > 0 && rank * scale <= end - reference[at].count) end -= reference[at--].count;
    double value = reference[at].value;
    if (at > 0) value -= (value - reference[at - 1].value) * std::max(end - rank * scale, 0.0) / reference[at].count;

    if (computed && !x.empty()) {
      const double reach = level->value + computed->resolutionAt(level->value);
      while (farthestTie + 1 < x.size() && x[farthestTie] > reach) ++farthestTie;
      if (x[farthestTie] <= reach) value = std::max(value, y[farthestTie] - kTieSpread * sizeOf(y[farthestTie]));
    }
    if (!x.empty() && y.back() - value <= leastStep * sizeOf(value)) {
      x.back() = level->value;
    } else {
      x.push_back(level->value);
      y.push_back(static_cast<float>(value));
    }
  }
  x.push_back(std::nextafter(x.back(), std::numeric_limits<float>::lowest()));
  y.push_back(reference[0].value);
  return {{x.rbegin(), x.rend()}, {y.rbegin(), y.rend()}, true};
}

Polyline matchQuantiles(const Distribution& source, const Distribution& reference, size_t knots,
                        std::optional<float> neutral) {
  std::vector<double> from = quantilesOf(source, knots);
  std::vector<double> to = quantilesOf(reference, knots);
  if (neutral) centerGrays(from, *neutral, to);
  std::vector<float> x{static_cast<float>(from[0])};
  for (size_t i = 1; i < knots; ++i) {
    if (from[i] <= from[i - 1]) from[i] = from[i - 1] + kTieGap;
    x.push_back(std::max(static_cast<float>(from[i]), std::nextafter(x.back(), kInfinity)));
  }
  return {std::move(x), std::vector<float>(to.begin(), to.end()), false};
}

}  // namespace tristim
