// Each role goes to the shade with the best score for it. The scores follow no paper: their constants were set by
// comparing the results on photographs and logos. Distances and chromas are in Oklab.
#include "analysis/theme.h"

#include <algorithm>
#include <numbers>
#include <span>

#include "analysis/candidates.h"

namespace tristim {
namespace {

// A colour with less than these shares of the subject, or of the whole picture, is noise.
constexpr double kLeastSupport = 0.0002;
constexpr double kLeastAlike = 0.0001;
// A blend cannot be the main colour if its blendRatio reaches the first value, and takes no role if it reaches the
// second.
constexpr double kMainBlendRatio = 0.5;
constexpr double kFringeBlendRatio = 3;
constexpr double kLeastVividChroma = 0.05;
constexpr double kMostMutedChroma = 0.085;
// More chroma than this adds nothing to a score, so a common vivid colour beats a rare garish one.
constexpr double kFullChroma = 0.22;
// A colour with less chroma has no meaningful hue.
constexpr double kGreyChroma = 0.03;
constexpr double kLeastAccentDistance = 0.07;
constexpr double kLeastSwatchDistance = 0.06;

// These are node-vibrant's swatches, with its bounds on HSL lightness and saturation.
struct NamedSwatch {
  const char* name;
  bool isVibrant;
  double leastLightness, idealLightness, mostLightness;
};
constexpr std::array<NamedSwatch, 6> kNamedSwatches{{
    {"vibrant", true, 0.3, 0.5, 0.7},
    {"darkVibrant", true, 0.06, 0.26, 0.45},
    {"lightVibrant", true, 0.55, 0.74, 0.95},
    {"muted", false, 0.3, 0.5, 0.7},
    {"darkMuted", false, 0.06, 0.26, 0.45},
    {"lightMuted", false, 0.55, 0.74, 0.95},
}};
constexpr double kLeastVibrantSaturation = 0.35;
constexpr double kMostMutedSaturation = 0.4;
constexpr double kLightnessSpread = 0.12;

double smoothStep(double value, double from, double to) {
  const double t = std::clamp((value - from) / (to - from), 0.0, 1.0);
  return t * t * (3 - 2 * t);
}

// Colours near black or white make poor themes.
double toneScore(const Candidate& candidate) {
  const double lightness = candidate.oklab.lightness;
  return (0.2 + 0.8 * smoothStep(lightness, 0.12, 0.45)) * (1 - 0.6 * smoothStep(lightness, 0.88, 1));
}

bool isNoise(const Candidate& candidate) {
  return candidate.support < kLeastSupport || candidate.alike < kLeastAlike ||
         candidate.blendRatio >= kFringeBlendRatio;
}

double vividness(const Candidate& candidate) { return std::pow(std::min(candidate.chroma, kFullChroma), 1.5); }

// Area counts most, but a full colour counts about ten times as much as a grey.
double mainScore(const Candidate& candidate) {
  if (candidate.isBackdrop || candidate.blendRatio >= kMainBlendRatio) return 0;
  const double colorfulness = 0.12 + std::min(candidate.chroma / 0.16, 1.0);
  // JPEG ringing around a subject is close to the backdrop's colour and just as colourful, so such colours score less.
  const double standingOut = 0.05 + 0.95 * smoothStep(candidate.distanceFromBackdrop, 0.05, 0.25);
  const double area = std::pow(candidate.family, 0.75) * std::pow(candidate.support, 0.2);
  return area * colorfulness * standingOut * toneScore(candidate);
}

double degreesOfHueBetween(const Candidate& a, const Candidate& b) {
  const double cosine = (a.oklab.a * b.oklab.a + a.oklab.b * b.oklab.b) / (a.chroma * b.chroma);
  return std::acos(std::clamp(cosine, -1.0, 1.0)) * 180 / std::numbers::pi;
}

// Chroma and a different hue from the main colour count most. Area hardly counts.
double accentScore(const Candidate& candidate, const Candidate& main) {
  if (candidate.chroma < kLeastVividChroma || isNoise(candidate)) return 0;
  if (candidate.oklab.isWithin(kLeastAccentDistance, main.oklab, 0)) return 0;
  const double contrast = main.chroma < kGreyChroma ? 1 : smoothStep(degreesOfHueBetween(candidate, main), 20, 75);
  return vividness(candidate) * std::pow(std::min(candidate.support, 0.05), 0.2) * contrast * toneScore(candidate);
}

double swatchScore(const Candidate& candidate, const NamedSwatch& swatch, double white) {
  const auto [least, most] = std::ranges::minmax(candidate.color);
  const double lightness = (least + most) / (2 * white);
  if (lightness < swatch.leastLightness || lightness > swatch.mostLightness || isNoise(candidate)) return 0;
  const double saturation = (most - least) / white / (1 - std::abs(2 * lightness - 1));
  const double fit = std::exp(-square((lightness - swatch.idealLightness) / kLightnessSpread) / 2);
  // HSL alone calls the faintest tint of white saturated, and some strong greens muted.
  if (swatch.isVibrant) {
    if (saturation < kLeastVibrantSaturation || candidate.chroma < kLeastVividChroma) return 0;
    return fit * vividness(candidate) * std::pow(candidate.support, 0.25);
  }
  if (saturation > kMostMutedSaturation || candidate.chroma > kMostMutedChroma) return 0;
  return fit * (0.03 + std::min(candidate.chroma, 0.05)) * std::pow(candidate.support, 0.3);
}

// Returns null if no candidate scores above 0.
template <class Score>
const Candidate* bestOf(std::span<const Candidate> candidates, Score scoreOf) {
  const Candidate* best = nullptr;
  double bestScore = 0;
  for (const Candidate& candidate : candidates) {
    const double score = scoreOf(candidate);
    if (score <= bestScore) continue;
    bestScore = score;
    best = &candidate;
  }
  return best;
}

}  // namespace

std::vector<std::pair<std::string, WeightedColor>> extractTheme(const Selection& selection) {
  const Depth depth = selection.image().depth;
  const std::vector<Candidate> candidates = candidatesOf(selection);
  const Candidate* main = bestOf(candidates, mainScore);
  if (main == nullptr) return {};

  std::vector<std::pair<std::string, WeightedColor>> theme;
  const auto fill = [&](const char* role, const Candidate* chosen) {
    if (chosen == nullptr) return;
    const auto storable = [depth](double v) {
      return depth == Depth::kFloat32 ? static_cast<float>(v) : std::round(v);
    };
    theme.emplace_back(role, WeightedColor{each(chosen->color, storable), chosen->alike});
  };
  fill("main", main);
  fill("accent", bestOf(candidates, [main](const Candidate& candidate) { return accentScore(candidate, *main); }));

  std::vector<Oklab> taken;
  for (const NamedSwatch& swatch : kNamedSwatches) {
    const Candidate* chosen = bestOf(candidates, [&](const Candidate& candidate) {
      const auto isNear = [&](const Oklab& other) { return candidate.oklab.isWithin(kLeastSwatchDistance, other, 1); };
      return std::ranges::any_of(taken, isNear) ? 0 : swatchScore(candidate, swatch, whiteOf(depth));
    });
    fill(swatch.name, chosen);
    if (chosen != nullptr) taken.push_back(chosen->oklab);
  }
  return theme;
}

}  // namespace tristim
