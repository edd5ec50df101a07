#include "analysis/shades.h"

#include <algorithm>

#include "analysis/oklab.h"
#include "analysis/weighted_colors.h"
#include "core/parallel.h"
#include "core/task.h"

namespace tristim {
namespace {

// A shade is a box in Oklab. These steps are one or two just noticeable differences.
constexpr double kLightnessStep = 0.04;
constexpr double kChromaStep = 0.02;
// The boxes that sRGB can reach: a and b stay within ±0.32.
constexpr size_t kLightnessSteps = 26;
constexpr size_t kChromaSteps = 33;
constexpr size_t kLeastCells = 512;

constexpr size_t kSamplesPerSide = 64;
// The edge is sampled this far in, to miss a hairline frame.
constexpr size_t kInsetDivisor = 100;
constexpr double kLeastEdgeShare = 0.6;
constexpr double kMostNeutralChroma = 0.02;
constexpr double kEdgeTolerance = 0.02;
constexpr double kBackdropTolerance = 0.04;

Color clipped(const Color& color, double white) {
  return each(color, [white](double value) { return std::clamp(value, 0.0, white); });
}

Oklab oklabOf(const Color& color, double white) {
  const auto [lightness, a, b] = toOklab(color, white);
  return {lightness, a, b};
}

size_t boxOf(const Oklab& oklab) {
  const auto step = [](double position, size_t steps) {
    return static_cast<size_t>(std::clamp(std::floor(position), 0.0, static_cast<double>(steps - 1)));
  };
  // Greys lie in the middle of a box, not on a border between four.
  const auto chromaStep = [&](double value) { return step(value / kChromaStep + kChromaSteps / 2.0, kChromaSteps); };
  const size_t level = step(oklab.lightness / kLightnessStep + 0.5, kLightnessSteps);
  return (level * kChromaSteps + chromaStep(oklab.a)) * kChromaSteps + chromaStep(oklab.b);
}

struct Box {
  Mass mass;
  WeightedColor heaviest{};

  Color color() const { return 2 * heaviest.weight >= mass.weight ? heaviest.color : mass.mean(); }
};

bool isAlike(const Backdrop& backdrop, const Oklab& other, double tolerance) {
  return backdrop.oklab.isWithin(tolerance, other, backdrop.isNeutral() ? 0.25 : 1);
}

bool isMostlyOpaque(const ImageView& image, size_t index) {
  if (!image.hasAlpha()) return true;
  return withSampleType(image.depth, [&](auto zero) {
    return static_cast<float>(image.samples<decltype(zero)>()[(index + 1) * image.channels - 1]) >
           whiteOf(image.depth) / 2;
  });
}

// Evenly spaced along each of the four sides. Transparent and masked places are left out.
std::vector<Oklab> edgeColors(const Selection& selection) {
  const ImageView& image = selection.image();
  const double white = whiteOf(image.depth);
  std::vector<Oklab> colors;
  const auto sample = [&](size_t x, size_t y) {
    const size_t index = y * image.width + x;
    uint8_t isSelected = 0;
    selection.flag(index, 1, &isSelected);
    const Color color = colorAt(image, index);
    if (isSelected != 0 && isMostlyOpaque(image, index) && isFinite(color))
      colors.push_back(oklabOf(clipped(color, white), white));
  };
  const size_t left = image.width / kInsetDivisor;
  const size_t top = image.height / kInsetDivisor;
  for (size_t i = 0; i < kSamplesPerSide; ++i) {
    const size_t x = (2 * i + 1) * image.width / (2 * kSamplesPerSide);
    const size_t y = (2 * i + 1) * image.height / (2 * kSamplesPerSide);
    sample(x, top);
    sample(x, image.height - 1 - top);
    sample(left, y);
    sample(image.width - 1 - left, y);
  }
  return colors;
}

}  // namespace

std::vector<Shade> shadesOf(const Selection& selection) {
  const double white = whiteOf(selection.image().depth);
  std::vector<WeightedColor> cells = weightedColors(selection, kLeastCells, alphaWeighingOf(selection));
  std::vector<size_t> places(cells.size());
  const ProgressStage silent(1, 1);
  parallelFor(cells.size(), 2048, [&](const Chunk& chunk) {
    for (size_t i = chunk.begin; i < chunk.end; ++i) {
      cells[i].color = clipped(cells[i].color, white);
      places[i] = boxOf(oklabOf(cells[i].color, white));
    }
  });

  // Few of the possible boxes are used, so each is made on first use. Numbers start at 1.
  std::vector<uint16_t> numbers(kLightnessSteps * kChromaSteps * kChromaSteps);
  std::vector<Box> boxes;
  double total = 0;
  for (size_t i = 0; i < cells.size(); ++i) {
    uint16_t& number = numbers[places[i]];
    if (number == 0) {
      boxes.emplace_back();
      number = static_cast<uint16_t>(boxes.size());
    }
    Box& box = boxes[number - 1];
    box.mass.add(cells[i].color, cells[i].weight);
    if (cells[i].weight > box.heaviest.weight) box.heaviest = cells[i];
    total += cells[i].weight;
  }

  std::vector<Shade> shades;
  shades.reserve(boxes.size());
  for (const Box& box : boxes) shades.push_back({box.color(), oklabOf(box.color(), white), box.mass.weight / total});
  return shades;
}

bool Backdrop::isNeutral() const { return oklab.chroma() < kMostNeutralChroma; }

bool Backdrop::covers(const Oklab& other) const { return isAlike(*this, other, kBackdropTolerance); }

std::optional<Backdrop> findBackdrop(const Selection& selection) {
  if (selection.image().pixels() == 0) return std::nullopt;
  const std::vector<Oklab> edge = edgeColors(selection);
  std::optional<Backdrop> best;
  double mostAlike = kLeastEdgeShare * 4 * kSamplesPerSide;
  for (const Oklab& color : edge) {
    const Backdrop candidate{color};
    const auto matches = [&](const Oklab& other) { return isAlike(candidate, other, kEdgeTolerance); };
    const auto alike = static_cast<double>(std::ranges::count_if(edge, matches));
    if (alike <= mostAlike) continue;
    mostAlike = alike;
    best = candidate;
  }
  return best;
}

}  // namespace tristim
