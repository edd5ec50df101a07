#include "match/cards/reading.h"

#include <algorithm>

#include "match/cards/agreement.h"
#include "match/cards/correction.h"
#include "match/cards/patches.h"
#include "match/cards/scale_card.h"
#include "match/cards/veil.h"

namespace tristim {
namespace {

constexpr int kSamplesASide = 32;
// This is 253 of 255, because noise and compression leave a clipped patch a little under white.
constexpr double kClippedFrom = 0.992;
constexpr size_t kLeastToJudge = 8;
// A veil is taken for glare if removing it improves the agreement by this much.
constexpr double kClearGain = 0.02;

using Measurements = std::vector<std::optional<Measurement>>;
using Flags = std::array<bool, kChartPatches>;

double quantile(std::vector<double> values, double share) {
  if (values.empty()) return 0;
  std::ranges::sort(values);
  return values[static_cast<size_t>(share * static_cast<double>(values.size() - 1))];
}

// Returns the spread above which a patch is crossed by the edge of something, and is not just noisy.
double mostSpread(const Measurements& patches, double contrast) {
  std::vector<double> spreads;
  for (const auto& patch : patches) {
    if (patch) spreads.push_back(patch->spread);
  }
  return 3 * quantile(spreads, 0.5) + 0.06 * contrast;
}

Veil measureVeil(const ImageView& image, const Homography& place) {
  FrameColors frame;
  for (size_t i = 0; i < frame.size(); ++i) {
    const size_t row = i / kFrameColumns;
    const Point point{static_cast<double>(i % kFrameColumns), static_cast<double>(row)};
    if (const auto measured = measureArea(image, place, {point, {0.08, 0.08}}, 3)) frame[i] = measured->color;
  }
  return Veil(frame);
}

struct Trial {
  // `errors` holds each patch's error as it was seen. `typical` is the median error of the fitted patches.
  std::array<double, kChartPatches> errors{};
  double typical = 0;
};

// Judges a chart's patches by how far they are from a correction that is fitted to the trusted ones.
struct Judge {
  const std::vector<PatchReading>& patches;
  const ChartColors& expected;
  bool clips;
  // The colours to fit, which may have had glare removed.
  SeenColors colors;

  std::optional<Trial> tryWithout(const Flags& leftOut) const {
    std::vector<ColorPair> pairs;
    for (size_t i = 0; i < kChartPatches; ++i) {
      if (patches[i].flaw == Flaw::kNone && !leftOut[i]) pairs.push_back({colors[i].value_or(Rgb{}), expected[i]});
    }
    if (pairs.size() < kLeastToJudge) return {};
    const Correction correction = fitCorrection(pairs, clips);
    std::vector<double> fitted(pairs.size());
    std::ranges::transform(pairs, fitted.begin(), [&](const ColorPair& pair) { return correction.errorOn(pair); });
    Trial trial{.typical = quantile(fitted, 0.5)};
    for (size_t i = 0; i < kChartPatches; ++i)
      trial.errors[i] = correction.errorOn({patches[i].color.value_or(Rgb{}), expected[i]});
    return trial;
  }

  // A camera renders some good patches ΔE 10 from their published values, so colour alone rejects a patch only if it is
  // far worse than the rest. A smaller error is enough if the patch or its frame also looks disturbed.
  Flags findObscured(const Flags& strays, const Flags& disturbed, bool hasGlare) const {
    Flags suspects = strays;
    if (!hasGlare) std::ranges::transform(strays, disturbed, suspects.begin(), std::logical_or());
    auto trial = tryWithout(suspects);
    if (!trial) return strays;
    if (!hasGlare) {
      const Flags earlier = suspects;
      for (size_t i = 0; i < kChartPatches; ++i)
        suspects[i] = trial->errors[i] > (disturbed[i] ? 2 * trial->typical : std::max(3.0, 3 * trial->typical));
      if (suspects != earlier) trial = tryWithout(suspects).value_or(*trial);
    }
    Flags obscured{};
    for (size_t i = 0; i < kChartPatches; ++i) {
      const double most = disturbed[i] ? 2 + 2 * trial->typical : 5 + 4.5 * trial->typical;
      // A clipped patch is off by an unknown amount, so it counts as obscured only if measureAgreement found it a
      // stray.
      obscured[i] = patches[i].flaw == Flaw::kClipped ? strays[i] : trial->errors[i] > most;
    }
    return obscured;
  }
};

Flags findObscuredOnChart(const ImageView& image, const Homography& place, const Measurements& measured,
                          const std::vector<PatchReading>& patches, const ChartColors& expected, bool clips) {
  SeenColors seen;
  std::ranges::transform(patches, seen.begin(), &PatchReading::color);
  const Veil veil = measureVeil(image, place);
  const SeenColors cleared = veil.removedFrom(seen);
  const Agreement asSeen = measureAgreement(seen, expected);
  const Agreement asCleared = measureAgreement(cleared, expected);
  const bool hasGlare = asCleared.score > asSeen.score + kClearGain;
  const Agreement& agreement = hasGlare ? asCleared : asSeen;

  const double most = mostSpread(measured, agreement.contrast);
  Flags disturbed;
  for (size_t i = 0; i < kChartPatches; ++i)
    disturbed[i] = measured[i].value_or(Measurement{}).spread > most || veil.thicknessAt(i) > 0.16 * agreement.contrast;
  return Judge{patches, expected, clips, hasGlare ? cleared : seen}.findObscured(agreement.strays, disturbed, hasGlare);
}

// This card's colours are not published, so only uneven patches and those of the wrong kind of colour can be detected.
Flags findObscuredOnScaleCard(const ImageView& image, const Homography& place, const Measurements& measured) {
  const ScaleCardLook look = judgeScaleCard([&](Point point) -> std::optional<Rgb> {
    const auto area = measureArea(image, place, {point, {0.4, 0.4}}, 8);
    return area ? std::optional(area->color) : std::nullopt;
  });
  const double most = mostSpread(measured, look.contrast);
  Flags obscured{};
  for (size_t i = 0; i < look.strays.size(); ++i)
    obscured[i] = look.strays[i] || measured[i].value_or(Measurement{}).spread > most;
  return obscured;
}

}  // namespace

std::vector<PatchReading> readPatches(const ImageView& image, const Sighting& card, const KnownCharts& known,
                                      std::optional<double> clipsAt) {
  const Layout& layout = layoutOf(card.type);
  const Homography place(layout.size, card.corners);
  Measurements measured;
  std::vector<PatchReading> patches;
  for (const PatchArea& area : layout.patches) {
    const auto& own = measured.emplace_back(measureArea(image, place, area, kSamplesASide));
    PatchReading& patch = patches.emplace_back(PatchReading{place(area.center), {}, Flaw::kOutside});
    if (!own) continue;
    patch.color = own->color;
    patch.flaw = clipsAt && std::ranges::max(own->color) > kClippedFrom * *clipsAt ? Flaw::kClipped : Flaw::kNone;
  }
  // Obscured patches cannot be detected on a card that was not recognised.
  if (card.score == 0) return patches;

  const Flags obscured = card.type == CardType::kScaleCard
                             ? findObscuredOnScaleCard(image, place, measured)
                             : findObscuredOnChart(image, place, measured, patches,
                                                   known[static_cast<size_t>(card.type)], clipsAt.has_value());
  for (size_t i = 0; i < patches.size(); ++i) {
    if (obscured[i] && patches[i].color) patches[i].flaw = Flaw::kObscured;
  }
  return patches;
}

}  // namespace tristim
