#include "transform/lower.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "core/task.h"

namespace tristim {
namespace {

constexpr float kOcioCost = 40;
constexpr float kInverseLut3dCost = 2000;

Step ocioStepFor(const OCIO::ConstTransformRcPtr& operation) {
  Step step = ocioStep(bareConfig()->getProcessor(operation), OCIO::OPTIMIZATION_NONE);
  // None of the operations that come here reads alpha.
  step.mixesAlpha = false;
  if (const auto* lut = dynamic_cast<const OCIO::Lut3DTransform*>(operation.get())) {
    const size_t size = lut->getGridSize() + 2;
    step.cost = kInverseLut3dCost;
    step.bytes = 100 * size * size * size;  // With the search tree that inverts it.
  } else if (const auto* curve = dynamic_cast<const OCIO::Lut1DTransform*>(operation.get())) {
    step.bytes = 6 * sizeof(float) * curve->getLength();
  }
  return step;
}

// Fixed functions and splines have constants and fitting rules that OpenColorIO does not expose, and that differ
// between its releases. So such a kernel is used only once it has agreed with the library that we run against.
bool agrees(const Steps& ours, const Step& theirs) {
  constexpr float kTolerance = 2e-5F;
  std::minstd_rand random;  // NOLINT(bugprone-random-generator-seed): the same probes each time.
  const auto uniform = [&] { return static_cast<float>(random() % 65536) / 65535; };
  for (const auto& [low, high] : {std::pair{0.F, 2e-4F}, {0.F, 0.2F}, {-0.1F, 1.1F}, {-8.F, 8.F}}) {
    Tile expected;
    expected.count = Tile::kCapacity;
    for (auto& plane : expected.plane) {
      for (float& value : plane) value = low + (high - low) * uniform();
    }
    Tile actual = expected;
    theirs.run(expected);
    for (const Step& step : ours) step.run(actual);
    for (size_t c = 0; c < 3; ++c) {
      for (size_t i = 0; i < Tile::kCapacity; ++i) {
        const float wanted = expected.plane[c][i];
        const float allowed = kTolerance * std::max(std::min(high, 1.F), std::abs(wanted));
        if (std::isfinite(wanted) && !(std::abs(actual.plane[c][i] - wanted) <= allowed)) return false;
      }
    }
  }
  return true;
}

Steps lowerOperation(const OCIO::ConstTransformRcPtr& operation) {
  if (auto steps = lowerFormula(*operation)) return *steps;
  if (auto steps = lowerTable(*operation)) return *steps;
  const Step theirs = ocioStepFor(operation);
  for (const auto family : {lowerFixedFunction, lowerSplines}) {
    if (auto steps = family(*operation); steps && agrees(*steps, theirs)) return *steps;
  }
  return {theirs};
}

}  // namespace

Step ocioStep(const OCIO::ConstProcessorRcPtr& processor, OCIO::OptimizationFlags flags) {
  const OCIO::ConstCPUProcessorRcPtr cpu = processor->getOptimizedCPUProcessor(flags);
  const auto run = [cpu](Tile& tile) {
    OCIO::PlanarImageDesc planes(tile.plane[0], tile.plane[1], tile.plane[2], tile.plane[3],
                                 static_cast<long>(tile.count), 1);
    cpu->apply(planes);
  };
  // OpenColorIO's own report of crosstalk misses a grade's saturation, so assume the worst.
  return {.name = "opencolorio", .run = run, .cost = kOcioCost, .mixesColors = true, .mixesAlpha = true};
}

Steps lower(const OCIO::ConstProcessorRcPtr& processor, OCIO::OptimizationFlags flags) {
  const OCIO::ConstGroupTransformRcPtr operations = processor->getOptimizedProcessor(flags)->createGroupTransform();
  Steps steps;
  for (int i = 0; i < operations->getNumTransforms(); ++i) {
    throwIfCancelled();
    for (Step& step : lowerOperation(operations->getTransform(i))) steps.push_back(std::move(step));
  }
  return steps;
}

}  // namespace tristim
