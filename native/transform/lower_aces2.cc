#include <algorithm>
#include <cmath>
#include <memory>
#include <random>

#include "transform/aces2_setup.h"
#include "transform/lower.h"
#include "transform/stand_ins.h"

namespace tristim {
namespace {

// Returns scene colours of every hue over fourteen stops, from neutral to well outside a display's gamut.
Tile probeColors(std::minstd_rand& random) {
  const auto uniform = [&] { return static_cast<float>(random() % 65536) / 65535; };
  Tile tile;
  tile.count = Tile::kCapacity;
  for (size_t i = 0; i < tile.count; ++i) {
    const float level = std::exp2(14 * uniform() - 8);
    for (auto& plane : tile.plane) plane[i] = level * (0.25F + uniform());
  }
  return tile;
}

// A channel's rounding error depends on the whole colour, so the tolerance scales with the largest channel.
bool isClose(const Tile& actual, const Tile& expected) {
  constexpr float kTolerance = 2e-4F;
  for (size_t i = 0; i < expected.count; ++i) {
    const float size = std::max({1.F, expected.plane[0][i], expected.plane[1][i], expected.plane[2][i]});
    for (size_t c = 0; c < 3; ++c) {
      if (!(std::abs(actual.plane[c][i] - expected.plane[c][i]) <= kTolerance * size)) return false;
    }
  }
  return true;
}

// OpenColorIO 2.4.0 and 2.4.1 have a draft of the transform, which gives other colours. The inverse magnifies rounding
// without bound towards white, so its results are compared after applying the forward transform again.
bool agreesWithLibrary(const Aces2& aces, bool inverse, const Step& theirs) {
  std::minstd_rand random;  // NOLINT(bugprone-random-generator-seed): the same probes each time.
  for (int round = 0; round < 4; ++round) {
    Tile actual = probeColors(random);
    if (inverse) applyAces2(aces, actual);
    Tile expected = actual;
    theirs.run(expected);
    if (inverse) {
      applyInverseAces2(aces, actual);
      applyAces2(aces, expected);
    }
    applyAces2(aces, actual);
    if (!isClose(actual, expected)) return false;
  }
  return true;
}

Step stepOf(const std::shared_ptr<const Aces2>& aces, bool inverse) {
  const auto apply = inverse ? applyInverseAces2 : applyAces2;
  return {.name = "aces2",
          .run = [aces, apply](Tile& tile) { apply(*aces, tile); },
          .cost = inverse ? 30.F : 22.F,
          .mixesColors = true,
          .bytes = sizeof(Aces2Hues::Piece) * aces->hues.pieces.size()};
}

}  // namespace

Step aces2Step(const std::vector<double>& parameters, bool inverse) {
  return stepOf(std::make_shared<const Aces2>(setUpAces2(parameters)), inverse);
}

std::optional<Steps> lowerAces2(const OCIO::Transform& operation, const Step& theirs) {
  const auto* function = dynamic_cast<const OCIO::FixedFunctionTransform*>(&operation);
  if (function == nullptr || !isAces2(*function)) return {};
  std::vector<double> parameters(function->getNumParams());
  function->getParams(parameters.data());
  const auto aces = std::make_shared<const Aces2>(setUpAces2(parameters));
  if (!agreesWithLibrary(*aces, isInverse(operation), theirs)) return {};
  return Steps{stepOf(aces, isInverse(operation))};
}

}  // namespace tristim
