#include "match/curve_table.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/task.h"

namespace tristim {
namespace {

constexpr size_t kCells = 4096;
// A cell over which the curve rises by more than this share of white is divided.
constexpr double kSteepRise = 0.4 / 255;
constexpr double kMostDivisions = 384;
// Other software rounds differently on the way to the table, by a few float steps.
constexpr double kLeastDivision = 1e-6;
// In entries: a value also holds the next entry if such rounding could take it there.
constexpr double kReach = 1.2;
// Float arithmetic could not tell the entries of a narrower table apart.
constexpr double kLeastSpan = 0.0625;
// A wider range is scene-linear light, and needs most of its entries in the shadows.
constexpr double kWidestEvenSpan = 8;
constexpr double kKnee = 0.01;
// A weakened curve is not constant beyond its knots, so its table reaches this far past black and white.
constexpr double kOpenMargin = 0.5;

// Calls visit(i, y) with the curve's value at each xOf(i).
template <class XOf, class Visit>
void evaluate(const Polyline& curve, Easing easing, size_t count, XOf xOf, Visit visit) {
  Tile tile{};
  for (size_t first = 0; first < count; first += Tile::kCapacity) {
    throwIfCancelled();
    tile.count = std::min(Tile::kCapacity, count - first);
    for (size_t i = 0; i < tile.count; ++i) tile.plane[0][i] = static_cast<float>(xOf(first + i));
    applyPolyline(curve, easing, 0, tile);
    for (size_t i = 0; i < tile.count; ++i) visit(first + i, tile.plane[0][i]);
  }
}

CurveTable domainFor(const Polyline& curve, Easing easing, const Distribution& source) {
  double low = std::min(curve.x.front(), source.front().value);
  double high = std::max(curve.x.back(), source.back().value);
  if (easing.strength < 1 || easing.slopeBeyond != 0) {
    low = std::min(low, 0.0) - kOpenMargin;
    high = std::max(high, 1.0) + kOpenMargin;
  }
  const double span = high - low;
  if (span > kWidestEvenSpan) return {low - kKnee / 100, high + span / 100, kKnee, {}, {}};
  const double margin = std::max(span / 1000, (kLeastSpan * std::max(std::abs(low), 1.0) - span) / 2);
  return {low - margin, high + margin, 0, {}, {}};
}

// Between x and a position from 0 to kCells.
class Cells {
 public:
  explicit Cells(const CurveTable& table) : low_(table.low), knee_(table.knee), width_(warp(table.high) / kCells) {}

  double positionOf(double x) const { return warp(x) / width_; }
  double xOf(double position) const {
    return low_ + (knee_ > 0 ? knee_ * std::expm1(position * width_) : position * width_);
  }
  size_t divisions() const {
    const double finest = kLeastDivision * (knee_ > 0 ? 1 : std::max(std::abs(low_), 1.0));
    return static_cast<size_t>(width_ > finest ? std::min(width_ / finest, kMostDivisions) : 1);
  }

 private:
  double warp(double x) const { return knee_ > 0 ? std::log1p((x - low_) / knee_) : x - low_; }

  double low_;
  double knee_;
  double width_;
};

// Gives the x of each entry, and sets the entry at which each cell starts.
std::vector<double> placeEntries(const Polyline& curve, Easing easing, const Cells& cells, std::vector<float>& places) {
  std::vector<double> edges(kCells + 1);
  evaluate(
      curve, easing, edges.size(), [&](size_t cell) { return cells.xOf(static_cast<double>(cell)); },
      [&](size_t cell, float y) { edges[cell] = y; });
  const double steep = kSteepRise * std::max(edges.back() - edges.front(), 1.0);
  std::vector<double> entries;
  for (size_t cell = 0; cell <= kCells; ++cell) {
    places.push_back(static_cast<float>(entries.size()));
    const size_t parts = cell < kCells && edges[cell + 1] - edges[cell] > steep ? cells.divisions() : 1;
    for (size_t part = 0; part < parts; ++part)
      entries.push_back(cells.xOf(static_cast<double>(cell) + static_cast<double>(part) / static_cast<double>(parts)));
  }
  return entries;
}

}  // namespace

CurveTable tabulateCodes(const Polyline& curve, Easing easing, size_t codes) {
  CurveTable table{.places = {}, .values = std::vector<float>(codes)};
  const float step = 1.F / static_cast<float>(codes - 1);
  evaluate(
      curve, easing, codes, [step](size_t code) { return static_cast<float>(code) * step; },
      [&](size_t code, float y) { table.values[code] = y; });
  return table;
}

CurveTable tabulateIdentity() {
  CurveTable table{.places = std::vector<float>(kCells + 1), .values = {0, 1}};
  for (size_t i = 0; i <= kCells; ++i) table.places[i] = static_cast<float>(i) / kCells;
  return table;
}

CurveTable tabulateFloats(const Polyline& curve, Easing easing, const Distribution& source) {
  CurveTable table = domainFor(curve, easing, source);
  const Cells cells(table);
  const std::vector<double> entries = placeEntries(curve, easing, cells, table.places);

  std::vector<double> sums(entries.size());
  std::vector<double> weights(entries.size());
  const auto share = [&](size_t level, float y) {
    const double position = cells.positionOf(source[level].value);
    if (!(position >= 0 && position < kCells)) return;
    const auto cell = static_cast<size_t>(position);
    const double place =
        std::lerp(double{table.places[cell]}, double{table.places[cell + 1]}, position - static_cast<double>(cell));
    const auto first = static_cast<size_t>(std::max(std::ceil(place - kReach), 0.0));
    for (size_t entry = first; entry < entries.size() && static_cast<double>(entry) < place + kReach; ++entry) {
      const double weight = (kReach - std::abs(static_cast<double>(entry) - place)) * source[level].count;
      sums[entry] += weight * y;
      weights[entry] += weight;
    }
  };
  evaluate(
      curve, easing, source.size(), [&](size_t level) { return source[level].value; }, share);

  table.values.resize(entries.size());
  float highest = std::numeric_limits<float>::lowest();
  const auto keep = [&](size_t entry, float y) {
    highest = std::max(highest, weights[entry] > 0 ? static_cast<float>(sums[entry] / weights[entry]) : y);
    table.values[entry] = highest;
  };
  evaluate(
      curve, easing, entries.size(), [&](size_t entry) { return entries[entry]; }, keep);
  return table;
}

}  // namespace tristim
