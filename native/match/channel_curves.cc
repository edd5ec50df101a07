#include "match/channel_curves.h"

#include <algorithm>
#include <string>
#include <utility>

#include "core/task.h"
#include "kernels/lut1d.h"
#include "match/rank_curves.h"

namespace tristim {
namespace {

constexpr size_t kByteCodes = 256;

Distribution distributionOf(const Population& population, size_t channel, const std::string& name) {
  Distribution levels = population.distribution(channel);
  if (levels.empty())
    throw Error("ERR_NO_PIXELS", name + " has no pixel to measure: all are masked, transparent or not finite");
  return levels;
}

// Greys differ in a and b only by rounding. Ranking them by that would scatter them over many colours.
void tieGrays(Distribution& levels, float neutral) {
  constexpr float kRounding = 1e-6F;
  const auto first = std::ranges::lower_bound(levels, neutral - kRounding, {}, &Level::value);
  const auto end = std::ranges::upper_bound(levels, neutral + kRounding, {}, &Level::value);
  if (first == end) return;
  for (auto level = first; level != end - 1; ++level) (end - 1)->count += level->count;
  levels.erase(first, end - 1);
}

Step stepFor(const std::shared_ptr<const Polyline>& curve, Easing easing, size_t channel, size_t codes) {
  if (codes != kByteCodes) {
    const auto search = [=](Tile& tile) { applyPolyline(*curve, easing, channel, tile); };
    return {.name = "polyline", .run = search, .cost = 6, .bytes = curve->bytes()};
  }
  Lut1d lut{tabulateCodes(*curve, easing, codes).values};
  lut.entries.push_back(lut.entries.back());
  return {"lut1d", [lut = std::move(lut), channel](Tile& tile) { applyLut1d(lut, channel, tile); }, 1.7F};
}

}  // namespace

ChannelCurves fitChannelCurves(const ColorSource& source, const ColorSource& reference, const CurveSettings& settings) {
  // Its passes are many and short, and each would report the whole.
  const ProgressStage silent(0, 0);
  const Population ours(source);
  const Population theirs(reference);
  std::vector<Step> steps;
  std::vector<CurveTable> tables;
  if (settings.tabulate && settings.neutral) tables.push_back(tabulateIdentity());
  std::shared_ptr<const Polyline> curve;
  for (size_t c = settings.neutral ? 1 : 0; c < 3; ++c) {
    if (!curve || !settings.gray) {
      Distribution from = distributionOf(ours, c, "source");
      if (settings.neutral) tieGrays(from, *settings.neutral);
      const Distribution to = distributionOf(theirs, c, "reference");
      curve = std::make_shared<Polyline>(settings.knots ? matchQuantiles(from, to, *settings.knots)
                                                        : matchHistograms(from, to));
      if (settings.tabulate) {
        tables.push_back(ours.codes() > 0 ? tabulateCodes(*curve, settings.easing, ours.codes())
                                          : tabulateFloats(*curve, settings.easing, from));
      }
    }
    steps.push_back(stepFor(curve, settings.easing, c, ours.codes()));
  }
  return {std::make_shared<Program>(std::move(steps)), std::move(tables)};
}

}  // namespace tristim
