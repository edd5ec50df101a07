#include "transform/lower.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "core/task.h"
#include "kernels/transform/hdr.h"
#include "transform/primary_grade.h"

namespace tristim {
namespace {

constexpr float kOcioCost = 40;
constexpr float kInverseLut3dCost = 2000;

Step ocioStepFor(const OCIO::ConstTransformRcPtr& operation) {
  Step step = ocioStep(bareConfig()->getProcessor(withoutFalseShortcuts(operation)), OCIO::OPTIMIZATION_NONE);
  // None of the operations that come here reads alpha.
  step.mixesAlpha = false;
  if (const auto* lut = dynamic_cast<const OCIO::Lut3DTransform*>(operation.get())) {
    const size_t size = lut->getGridSize() + 2;
    step.cost = kInverseLut3dCost;
    step.bytes = 100 * size * size * size;  // This includes the search tree that inverts the LUT.
  } else if (const auto* curve = dynamic_cast<const OCIO::Lut1DTransform*>(operation.get())) {
    step.bytes = 6 * sizeof(float) * curve->getLength();
  }
  return step;
}

// Fixed functions and splines have constants and fitting rules that OpenColorIO does not expose, and that differ
// between its releases. Our kernel for one is therefore used only if it agrees with the linked library on probe
// colours.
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
  if (auto steps = lowerAces2(*operation, theirs)) return *steps;
  for (const auto family : {lowerFixedFunction, lowerSplines}) {
    if (auto steps = family(*operation); steps && agrees(*steps, theirs)) return *steps;
  }
  return {theirs};
}

Steps lowerMarked(const Marker& marker, const Operations& body) {
  switch (marker.kind) {
    case Marker::Kind::kMix: return {mixStep(marker, lowerClamping(body))};
    case Marker::Kind::kExtrapolate: return lowerClamping(body);
    case Marker::Kind::kAces2: return {aces2Step(marker.parameters, marker.inverse)};
    case Marker::Kind::kHlgCurve: return {{"hlg", marker.inverse ? decodeHlg : encodeHlg, 2}};
    case Marker::Kind::kPqCurve: return {{"pq", marker.inverse ? decodePq : encodePq, 5}};
    case Marker::Kind::kToneMap:
      if (marker.inverse) {
        throw Error("ERR_UNSUPPORTED_TRANSFORM",
                    "a toneMap has no inverse; to put SDR in an HDR signal, convert it with a colorSpace transform");
      }
      return {toneMapStep(marker.parameters.at(0), marker.parameters.at(1))};
  }
  return {};
}

bool extrapolates(const Operations& operations) {
  return std::any_of(operations.begin(), operations.end(), [](const Operation& operation) {
    return operation.is(Marker::Kind::kExtrapolate) || extrapolates(operation.body);
  });
}

// Optimisation never removes or reorders a wrapper, so the wrappers in `given` and `optimized` pair up in order.
Steps lowerWithOriginals(const Operations& given, const Operations& optimized, OCIO::OptimizationFlags flags) {
  Steps steps;
  auto next = given.begin();
  for (const Operation& operation : optimized) {
    if (!operation.isWrapper()) {
      append(steps, lowerClamping({operation}));
      continue;
    }
    next = std::find_if(next, given.end(), std::mem_fn(&Operation::isWrapper));
    require(next != given.end(), "optimising has changed a transform's wrappers");
    const Operations& givenBody = (next++)->body;
    if (operation.marker && operation.marker->kind == Marker::Kind::kMix)
      steps.push_back(mixStep(*operation.marker, lowerWithOriginals(givenBody, operation.body, flags)));
    else
      append(steps, lowerExtrapolation(givenBody, operation.body, flags));
  }
  return steps;
}

}  // namespace

Step ocioStep(const OCIO::ConstProcessorRcPtr& processor, OCIO::OptimizationFlags flags) {
  if (hasMarkers(*processor))
    throw Error("ERR_UNSUPPORTED_TRANSFORM", "OpenColorIO cannot run tristim's own operations");
  const OCIO::ConstCPUProcessorRcPtr cpu = processor->getOptimizedCPUProcessor(flags);
  const auto run = [cpu](Tile& tile) {
    OCIO::PlanarImageDesc planes(tile.plane[0], tile.plane[1], tile.plane[2], tile.plane[3],
                                 static_cast<long>(tile.count), 1);
    cpu->apply(planes);
  };
  // OpenColorIO's own report of crosstalk misses a grade's saturation, so assume the worst.
  return {.name = "opencolorio", .run = run, .cost = kOcioCost, .mixesColors = true, .mixesAlpha = true};
}

Steps lowerClamping(const Operations& operations) {
  Steps steps;
  for (const Operation& operation : operations) {
    throwIfCancelled();
    append(steps,
           operation.marker ? lowerMarked(*operation.marker, operation.body) : lowerOperation(operation.transform));
  }
  return steps;
}

Steps lower(const OCIO::ConstProcessorRcPtr& processor, OCIO::OptimizationFlags flags) {
  const Operations optimized = readOperations(*processor->getOptimizedProcessor(flags)->createGroupTransform());
  if (!extrapolates(optimized)) return lowerClamping(optimized);
  return lowerWithOriginals(readOperations(*processor->createGroupTransform()), optimized, flags);
}

}  // namespace tristim
