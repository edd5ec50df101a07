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
// This many boxes cover sRGB, whose a and b stay within ±0.32.
constexpr size_t kLightnessSteps = 26;
constexpr size_t kChromaSteps = 33;
constexpr size_t kLeastShadeCells = 512;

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

}  // namespace

Color clipped(const Color& color, double white) {
  return each(color, [white](double value) { return std::clamp(value, 0.0, white); });
}

Oklab oklabOf(const Color& color, double white) {
  const auto [lightness, a, b] = toOklab(color, white);
  return {lightness, a, b};
}

std::vector<Shade> shadesOf(const Selection& selection) {
  const double white = whiteOf(selection.image().depth);
  std::vector<WeightedColor> cells = weightedColors(selection, kLeastShadeCells, alphaWeighingOf(selection));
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

}  // namespace tristim
