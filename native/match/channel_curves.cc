#include "match/channel_curves.h"

#include <algorithm>
#include <string>
#include <utility>

#include "core/error.h"
#include "core/task.h"
#include "kernels/transform/linear.h"
#include "kernels/transform/lut1d.h"
#include "match/rank_curves.h"

namespace tristim {
namespace {

constexpr size_t kByteCodes = 256;
constexpr double kTolerance = 0.4 / 255;
// Lab needs a tighter tolerance, because at the gamut's edge one step of a or b is many steps of R, G or B.
constexpr double kLabTolerance = 0.03 / 255;

Distribution distributionOf(const Population& population, size_t channel, const std::string& name) {
  Distribution levels = population.distribution(channel);
  if (levels.empty())
    throw Error("ERR_NO_PIXELS", name + " has no pixel to measure: all are masked, transparent or not finite");
  return levels;
}

// Greys differ in a and b only by rounding. Ranking them by that would scatter them over many colours.
void tieGrays(Distribution& levels, float neutral) {
  const auto first = std::ranges::lower_bound(levels, neutral - kGrayRounding, {}, &Level::value);
  const auto end = std::ranges::upper_bound(levels, neutral + kGrayRounding, {}, &Level::value);
  if (first == end) return;
  for (auto level = first; level != end - 1; ++level) (end - 1)->count += level->count;
  levels.erase(first, end - 1);
}

Lut1d lutOf(std::vector<float> entries, bool halfDomain) {
  require(!entries.empty(), "a curve needs at least one entry");
  entries.push_back(entries.back());
  return {std::move(entries), halfDomain};
}

Step stepFor(const CurveTable& table, size_t channel) {
  const Lut1d values = lutOf(table.values, false);
  if (table.places.empty()) return {"lut1d", [=](Tile& tile) { applyLut1d(values, channel, tile); }, 1.7F};
  const auto run = [=, places = lutOf(table.places, table.halfDomain), low = table.low, span = table.high - table.low,
                    perEntry = 1 / static_cast<float>(table.values.size() - 1)](Tile& tile) {
    applyScale(static_cast<float>(1 / span), static_cast<float>(-low / span), channel, tile);
    applyLut1d(places, channel, tile);
    applyScale(perEntry, 0, channel, tile);
    applyLut1d(values, channel, tile);
  };
  return {.name = "lut1d", .run = run, .cost = 4, .bytes = sizeof(float) * (table.places.size() + table.values.size())};
}

Step stepFor(const std::shared_ptr<const Polyline>& curve, Easing easing, size_t channel, size_t codes) {
  if (codes == kByteCodes) return stepFor(tabulateCodes(*curve, easing, codes), channel);
  const auto search = [=](Tile& tile) { applyPolyline(*curve, easing, channel, tile); };
  return {.name = "polyline", .run = search, .cost = 6, .bytes = curve->bytes()};
}

CurveTable tableFor(const Polyline& curve, const Population& population, const Distribution& levels,
                    const CurveSettings& settings, bool halfDomain) {
  if (population.codes() > 0) return tabulateCodes(curve, settings.easing, population.codes());
  const bool hasOthers = totalOf(levels) < static_cast<double>(population.source().image().pixels());
  return tabulateFloats(curve, levels,
                        {settings.easing, halfDomain, settings.neutral ? kLabTolerance : kTolerance, hasOthers});
}

// Returns nothing if a channel turns out to need a half-domain table, because all channels must then use one.
std::optional<ChannelCurves> fitChannels(const Population& ours, const Population& theirs,
                                         const CurveSettings& settings, bool halfDomain) {
  std::vector<Step> steps;
  std::vector<CurveTable> tables;
  if (settings.tabulate && settings.neutral) tables.push_back(tabulateIdentity());
  std::shared_ptr<const Polyline> curve;
  for (size_t c = settings.neutral ? 1 : 0; c < 3; ++c) {
    if (!curve || !settings.gray) {
      Distribution from = distributionOf(ours, c, "source");
      const CurveDomain domain(from, settings.easing);
      if (settings.tabulate && domain.isWide() && !halfDomain) return {};
      if (settings.neutral) tieGrays(from, *settings.neutral);
      const Distribution to = distributionOf(theirs, c, "reference");
      const auto computed = ours.source().program ? std::optional(domain) : std::nullopt;
      curve = std::make_shared<Polyline>(settings.knots ? matchQuantiles(from, to, *settings.knots, settings.neutral)
                                                        : matchHistograms(from, to, computed));
      if (settings.tabulate) tables.push_back(tableFor(*curve, ours, from, settings, halfDomain));
    }
    steps.push_back(settings.tabulate && !settings.knots ? stepFor(tables.back(), c)
                                                         : stepFor(curve, settings.easing, c, ours.codes()));
  }
  return ChannelCurves{std::make_shared<Program>(std::move(steps)), std::move(tables)};
}

}  // namespace

ChannelCurves fitChannelCurves(const ColorSource& source, const ColorSource& reference, const CurveSettings& settings) {
  // Progress is not reported, because each of the many short passes would run from 0 to 1.
  const ProgressStage silent(0, 0);
  const Population ours(source);
  const Population theirs(reference);
  for (bool halfDomain = false;; halfDomain = true) {
    if (auto curves = fitChannels(ours, theirs, settings, halfDomain)) return *std::move(curves);
  }
}

}  // namespace tristim
