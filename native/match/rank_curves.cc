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
// How far a repeated knot is moved past the one before.
constexpr double kTieGap = 1e-4 / 255;

double totalOf(const Distribution& levels) {
  uint64_t total = 0;
  for (const Level& level : levels) total += level.count;
  return static_cast<double>(total);
}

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

}  // namespace

Polyline matchHistograms(const Distribution& source, const Distribution& reference) {
  const double scale = totalOf(reference) / totalOf(source);
  std::vector<float> x{std::nextafter(source[0].value, std::numeric_limits<float>::lowest())};
  std::vector<float> y{reference[0].value};
  double passed = 0;
  size_t at = 0;
  double end = reference[0].count;
  for (const Level& level : source) {
    passed += level.count;
    const double rank = passed * scale;
    while (rank > end && at + 1 < reference.size()) end += reference[++at].count;
    if (at == 0) continue;
    const double high = reference[at].value;
    const double value = high - (high - reference[at - 1].value) * std::max(end - rank, 0.0) / reference[at].count;
    if (value - y.back() <= kLeastStep * std::max(std::abs(value), 1.0)) continue;
    x.push_back(level.value);
    y.push_back(static_cast<float>(value));
  }
  return {std::move(x), std::move(y), true};
}

Polyline matchQuantiles(const Distribution& source, const Distribution& reference, size_t knots) {
  std::vector<double> from = quantilesOf(source, knots);
  const std::vector<double> to = quantilesOf(reference, knots);
  std::vector<float> x{static_cast<float>(from[0])};
  for (size_t i = 1; i < knots; ++i) {
    if (from[i] <= from[i - 1]) from[i] = from[i - 1] + kTieGap;
    x.push_back(std::max(static_cast<float>(from[i]), std::nextafter(x.back(), kInfinity)));
  }
  return {std::move(x), std::vector<float>(to.begin(), to.end()), false};
}

}  // namespace tristim
