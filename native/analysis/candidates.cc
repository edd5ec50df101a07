#include "analysis/candidates.h"

#include <algorithm>
#include <span>

#include "analysis/backdrop.h"
#include "core/parallel.h"
#include "core/task.h"

namespace tristim {
namespace {

// Shades this close in Oklab look like one colour.
constexpr double kAlikeDistance = 0.05;
constexpr double kAlikeLightnessWeight = 0.5;
constexpr double kOutweighingShare = 0.6;
// If the subject covers less than this share, the picture is treated as having no backdrop.
constexpr double kLeastSubject = 0.001;
// A blend lies within kBlendTolerance (a fraction of white) of the line from the backdrop to another shade, and at most
// kMostBlend of the way along it.
constexpr double kBlendTolerance = 0.1;
constexpr double kMostBlend = 0.85;
constexpr size_t kGrain = 128;

// Falls smoothly from 1 to 0 as a squared distance goes from 0 to 1.
double falloff(double squaredDistance) { return square(std::max(0.0, 1 - squaredDistance)); }

void measureSupport(Candidate& candidate, std::span<const Candidate> all, double subjectShare) {
  // A family widens with its chroma, as the light and shade of one surface do.
  const double perChroma = 1 / square(0.04 + 0.4 * candidate.chroma);
  const double perHue = 1 / square(0.02 + 0.3 * candidate.chroma);
  constexpr double kPerLightness = 1 / square(0.25);
  double alike = 0, support = 0, family = 0, heaviest = 0;
  for (const Candidate& other : all) {
    const double lightness = square(candidate.oklab.lightness - other.oklab.lightness);
    const double chroma = square(candidate.chroma - other.chroma);
    const double chromaAndHue = square(candidate.oklab.a - other.oklab.a) + square(candidate.oklab.b - other.oklab.b);
    const double distance = (lightness * square(kAlikeLightnessWeight) + chromaAndHue) * (1 / square(kAlikeDistance));
    if (distance < 1) alike += other.share;
    if (distance < 1 && other.isBackdrop == candidate.isBackdrop) {
      support += other.share * falloff(distance);
      heaviest = std::max(heaviest, other.share);
    }
    if (other.isBackdrop) continue;
    family += other.share * falloff(lightness * kPerLightness + chroma * perChroma + (chromaAndHue - chroma) * perHue);
  }
  candidate.alike = std::min(alike, 1.0);
  candidate.support = support / subjectShare;
  candidate.family = family / subjectShare;
  candidate.isOutweighed = heaviest > candidate.share && heaviest > kOutweighingShare * alike;
}

// Most software blends encoded values, so a blend lies on a straight line in the encoded space.
bool isBlendOf(const Color& color, const Color& from, const Color& to, double white) {
  double along = 0, length = 0, distance = 0;
  for (size_t c = 0; c < 3; ++c) {
    along += (color[c] - from[c]) * (to[c] - from[c]);
    length += square(to[c] - from[c]);
    distance += square(color[c] - from[c]);
  }
  return along > 0 && along < kMostBlend * length &&
         distance - square(along) / length < square(kBlendTolerance * white);
}

void measureBlend(Candidate& candidate, std::span<const Candidate> all, const Backdrop& backdrop, double white) {
  if (candidate.isBackdrop) return;
  if (!backdrop.isNeutral())
    candidate.distanceFromBackdrop = std::sqrt(candidate.oklab.squaredDistanceTo(backdrop.oklab, 1));
  for (const Candidate& other : all) {
    const double ratio = other.support / candidate.support;
    if (!other.isBackdrop && ratio > candidate.blendRatio &&
        isBlendOf(candidate.color, backdrop.color, other.color, white))
      candidate.blendRatio = ratio;
  }
}

template <class Measure>
void measureEach(std::vector<Candidate>& candidates, Measure measure) {
  const ProgressStage silent(1, 1);
  parallelFor(candidates.size(), kGrain, [&](const Chunk& chunk) {
    for (size_t i = chunk.begin; i < chunk.end; ++i) measure(candidates[i]);
  });
}

}  // namespace

std::vector<Candidate> candidatesOf(const Selection& selection) {
  const std::vector<Shade> shades = shadesOf(selection);
  std::optional<Backdrop> backdrop = findBackdrop(selection);
  const auto isBackdrop = [&](const Shade& shade) { return backdrop && backdrop->covers(shade.oklab); };
  double subjectShare = 0;
  for (const Shade& shade : shades) subjectShare += isBackdrop(shade) ? 0 : shade.share;
  if (subjectShare < kLeastSubject) {
    backdrop.reset();
    subjectShare = 1;
  }

  std::vector<Candidate> all;
  all.reserve(shades.size());
  for (const Shade& shade : shades) all.push_back({shade, shade.oklab.chroma(), isBackdrop(shade)});
  measureEach(all, [&](Candidate& candidate) { measureSupport(candidate, all, subjectShare); });
  const bool dropsBackdrop = backdrop && backdrop->isNeutral();
  std::erase_if(all, [&](const Candidate& one) { return one.isOutweighed || (one.isBackdrop && dropsBackdrop); });
  if (backdrop) {
    const double white = whiteOf(selection.image().depth);
    measureEach(all, [&](Candidate& candidate) { measureBlend(candidate, all, *backdrop, white); });
  }
  return all;
}

}  // namespace tristim
