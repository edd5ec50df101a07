#include "match/curve_table.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "core/task.h"
#include "match/table_cells.h"

namespace tristim {
namespace {

// For the sake of unmeasured values, a cell is subdivided if the curve rises over it by more than this share of white.
constexpr double kSteepRise = 0.4 / 255;
constexpr double kSteepParts = 256;
constexpr double kMostEntries = 1 << 18;

// Returns the curve's value at xOf(i) for each i below `count`.
template <class XOf>
std::vector<float> sampleCurve(const Polyline& curve, Easing easing, size_t count, XOf xOf) {
  std::vector<float> results(count);
  Tile tile{};
  for (size_t first = 0; first < count; first += Tile::kCapacity) {
    throwIfCancelled();
    tile.count = std::min(Tile::kCapacity, count - first);
    for (size_t i = 0; i < tile.count; ++i) tile.plane[0][i] = static_cast<float>(xOf(first + i));
    applyPolyline(curve, easing, 0, tile);
    std::copy_n(tile.plane[0], tile.count, &results[first]);
  }
  return results;
}

class Tabulator {
 public:
  Tabulator(const Polyline& curve, const Distribution& source, const TableSettings& settings)
      : curve_(curve),
        source_(source),
        settings_(settings),
        domain_(coveringKnots({source, settings.easing}, curve)),
        cells_(domain_, settings.halfDomain),
        results_(
            sampleCurve(curve, settings.easing, source.size(), [&](size_t level) { return source[level].value; })) {}

  CurveTable tabulate() const {
    std::vector<double> parts(cells_.count(), 1);
    divideBetweenLevels(parts);
    if (settings_.hasOthers) divideSteepCells(parts);
    limit(parts);

    std::vector<float> starts;
    std::vector<double> entries;
    for (size_t cell = 0; cell <= parts.size(); ++cell) {
      starts.push_back(static_cast<float>(entries.size()));
      const int count = cell < parts.size() ? static_cast<int>(parts[cell]) : 1;
      for (int part = 0; part < count; ++part)
        entries.push_back(cells_.xOf(static_cast<double>(cell) + 1.0 * part / count));
    }
    CurveTable table = cells_.describe(std::move(starts));
    table.values = valuesAt(entries);
    return table;
  }

 private:
  // Repeated knots are moved apart, which may take them past the last value.
  static CurveDomain coveringKnots(CurveDomain domain, const Polyline& curve) {
    domain.high = std::max<double>(domain.high, curve.x.back());
    return domain;
  }

  double edge(size_t cell) const { return cells_.xOf(static_cast<double>(cell)); }

  // Puts four entries between each level and the nearest one whose result is too different.
  void divideBetweenLevels(std::vector<double>& parts) const {
    const auto differ = [&](size_t lower, size_t upper) {
      return results_[upper] - results_[lower] > settings_.tolerance * std::max(std::abs(results_[lower]), 1.F);
    };
    size_t level = 0;
    // The levels in [first, end) have results within the tolerance of that of `level`.
    size_t first = 0;
    size_t end = 0;
    for (size_t cell = 0; cell < parts.size(); ++cell) {
      const double cellEnd = edge(cell + 1);
      double gap = INFINITY;
      for (; level < source_.size() && source_[level].value < cellEnd; ++level) {
        while (first < level && differ(first, level)) ++first;
        while (end < source_.size() && (end <= level || !differ(level, end))) ++end;
        const double x = source_[level].value;
        if (first > 0) gap = std::min(gap, x - source_[first - 1].value);
        if (end < source_.size()) gap = std::min(gap, source_[end].value - x);
      }
      parts[cell] = std::max(parts[cell], 4 * (cellEnd - edge(cell)) / gap);
    }
  }

  void divideSteepCells(std::vector<double>& parts) const {
    const auto edges = sampleCurve(curve_, settings_.easing, parts.size() + 1, [&](size_t cell) { return edge(cell); });
    for (size_t cell = 0; cell < parts.size(); ++cell) {
      if (edges[cell + 1] - edges[cell] > kSteepRise * std::max(std::abs(edges[cell]), 1.F))
        parts[cell] = std::max(parts[cell], kSteepParts);
    }
  }

  // Rounds the subdivision counts up to whole numbers, and limits them by float precision and by kMostEntries.
  void limit(std::vector<double>& parts) const {
    for (size_t cell = 0; cell < parts.size(); ++cell)
      parts[cell] = std::ceil(std::min(parts[cell], (edge(cell + 1) - edge(cell)) / domain_.roundingAt(edge(cell))));
    for (double most = std::ranges::max(parts); std::reduce(parts.begin(), parts.end()) > kMostEntries;) {
      most = std::ceil(most / 2);
      for (double& count : parts) count = std::min(count, most);
    }
  }

  // Gives each entry the mean result of the levels that may be interpolated from it, or the curve's own value if there
  // are none.
  std::vector<float> valuesAt(const std::vector<double>& entries) const {
    auto values = sampleCurve(curve_, settings_.easing, entries.size(), [&](size_t entry) { return entries[entry]; });
    float highest = std::numeric_limits<float>::lowest();
    size_t first = 0;
    for (size_t entry = 0; entry < entries.size(); ++entry) {
      const double rounding = domain_.roundingAt(entries[entry]);
      const double from = entry > 0 ? entries[entry - 1] - rounding : -INFINITY;
      const double to = entry + 1 < entries.size() ? entries[entry + 1] + rounding : INFINITY;
      while (first < source_.size() && source_[first].value <= from) ++first;
      double sum = 0;
      double weight = 0;
      for (size_t level = first; level < source_.size() && source_[level].value < to; ++level) {
        sum += double{results_[level]} * source_[level].count;
        weight += source_[level].count;
      }
      values[entry] = highest = std::max(highest, weight > 0 ? static_cast<float>(sum / weight) : values[entry]);
    }
    return values;
  }

  const Polyline& curve_;
  const Distribution& source_;
  TableSettings settings_;
  CurveDomain domain_;
  TableCells cells_;
  // The curve's result for each level.
  std::vector<float> results_;
};

}  // namespace

CurveTable tabulateCodes(const Polyline& curve, Easing easing, size_t codes) {
  const float step = 1.F / static_cast<float>(codes - 1);
  const auto xOf = [step](size_t code) { return static_cast<float>(code) * step; };
  return {.places = {}, .values = sampleCurve(curve, easing, codes, xOf)};
}

CurveTable tabulateFloats(const Polyline& curve, const Distribution& source, const TableSettings& settings) {
  return Tabulator(curve, source, settings).tabulate();
}

CurveTable tabulateIdentity() {
  CurveTable table{.places = std::vector<float>(TableCells::kEvenCells + 1), .values = {0, 1}};
  for (size_t i = 0; i < table.places.size(); ++i) table.places[i] = static_cast<float>(i) / TableCells::kEvenCells;
  return table;
}

}  // namespace tristim
