#include "analysis/backdrop.h"

#include <algorithm>

namespace tristim {
namespace {

constexpr size_t kSamplesPerSide = 64;
// The edge is sampled 1% of the way in, to avoid a hairline frame.
constexpr size_t kInsetDivisor = 100;
constexpr double kLeastEdgeShare = 0.6;

// These distances are in Oklab.
constexpr double kMostNeutralChroma = 0.02;
constexpr double kEdgeTolerance = 0.02;
constexpr double kBackdropTolerance = 0.04;
// A neutral backdrop's lightness may drift by kMostDrift along the edge, and by kShadowDepth more in a shadow.
constexpr double kMostDrift = 0.25;
constexpr double kShadowDepth = 0.16;

struct EdgeSample {
  Color color;
  Oklab oklab;
  // This is true if the next sample along the side has nearly the same colour.
  bool isSmooth;
};

bool isMostlyOpaque(const ImageView& image, size_t index) {
  if (!image.hasAlpha()) return true;
  return withSampleType(image.depth, [&](auto zero) {
    return static_cast<float>(image.samples<decltype(zero)>()[(index + 1) * image.channels - 1]) >
           whiteOf(image.depth) / 2;
  });
}

// Takes evenly spaced samples along each of the four sides, and skips transparent and masked pixels.
std::vector<EdgeSample> sampleEdge(const Selection& selection) {
  const ImageView& image = selection.image();
  const double white = whiteOf(image.depth);
  std::vector<EdgeSample> samples;
  const auto sampleSide = [&](size_t first, size_t length, size_t stride) {
    for (size_t i = 0; i < kSamplesPerSide; ++i) {
      const size_t index = first + (2 * i + 1) * length / (2 * kSamplesPerSide) * stride;
      uint8_t isSelected = 0;
      selection.flag(index, 1, &isSelected);
      if (isSelected == 0 || !isMostlyOpaque(image, index) || !isFinite(colorAt(image, index))) continue;
      const Color color = clipped(colorAt(image, index), white);
      const Oklab oklab = oklabOf(color, white);
      if (i > 0 && !samples.empty()) samples.back().isSmooth = samples.back().oklab.isWithin(kEdgeTolerance, oklab, 1);
      samples.push_back({color, oklab, true});
    }
  };
  const size_t left = image.width / kInsetDivisor;
  const size_t top = image.height / kInsetDivisor;
  sampleSide(top * image.width, image.width, 1);
  sampleSide((image.height - 1 - top) * image.width, image.width, 1);
  sampleSide(left, image.height, image.width);
  sampleSide(image.width - 1 - left, image.height, image.width);
  return samples;
}

bool continues(const Backdrop& backdrop, const EdgeSample& sample) {
  if (backdrop.oklab.isWithin(kEdgeTolerance, sample.oklab, 1)) return true;
  return backdrop.isNeutral() && sample.isSmooth && backdrop.oklab.isWithin(kEdgeTolerance, sample.oklab, 0) &&
         std::abs(backdrop.oklab.lightness - sample.oklab.lightness) < kMostDrift;
}

}  // namespace

bool Backdrop::isNeutral() const { return oklab.chroma() < kMostNeutralChroma; }

bool Backdrop::covers(const Oklab& other) const {
  if (!isNeutral()) return oklab.isWithin(kBackdropTolerance, other, 1);
  const Oklab nearest{std::clamp(other.lightness, darkest, lightest), oklab.a, oklab.b};
  return nearest.isWithin(kBackdropTolerance, other, kBackdropTolerance / kShadowDepth);
}

std::optional<Backdrop> findBackdrop(const Selection& selection) {
  if (selection.image().pixels() == 0) return std::nullopt;
  const std::vector<EdgeSample> edge = sampleEdge(selection);
  std::optional<Backdrop> best;
  double mostSamples = kLeastEdgeShare * 4 * kSamplesPerSide;
  for (const EdgeSample& start : edge) {
    Backdrop candidate{start.color, start.oklab, start.oklab.lightness, start.oklab.lightness};
    double samples = 0;
    for (const EdgeSample& sample : edge) {
      if (!continues(candidate, sample)) continue;
      ++samples;
      candidate.darkest = std::min(candidate.darkest, sample.oklab.lightness);
      candidate.lightest = std::max(candidate.lightest, sample.oklab.lightness);
    }
    if (samples <= mostSamples) continue;
    mostSamples = samples;
    best = candidate;
  }
  return best;
}

}  // namespace tristim
