// Lowers the transforms that wrap another: mix and extrapolate.
#include <utility>

#include "kernels/transform/wrappers.h"
#include "transform/lookups.h"
#include "transform/lower.h"

namespace tristim {
namespace {

void runAll(const Steps& steps, Tile& tile) {
  for (const Step& step : steps) step.run(tile);
}

// Returns a step with the combined cost, flags and size of `parts`. The caller sets `run`.
Step stepOver(const char* name, std::initializer_list<const Steps*> parts) {
  Step whole{name, nullptr, 0.3F};
  for (const Steps* steps : parts) {
    for (const Step& step : *steps) {
      whole.cost += step.cost;
      whole.mixesColors |= step.mixesColors;
      whole.mixesAlpha |= step.mixesAlpha;
      whole.bytes += step.bytes;
    }
  }
  return whole;
}

Step continued(Steps lut, const Domain& domain) {
  Step step = stepOver("extrapolate", {&lut});
  step.run = [lut = std::move(lut), domain, mixesColors = step.mixesColors](Tile& tile) {
    if (isInside(domain, tile)) return runAll(lut, tile);
    SlopeProbes probes;
    placeProbes(domain, mixesColors, tile, probes);
    runAll(lut, tile);
    runAll(lut, probes.inward);
    continueSlopes(probes, tile);
  };
  return step;
}

size_t countOperations(const Operations& operations) {
  size_t count = 0;
  for (const Operation& operation : operations) count += operation.isWrapper() ? countOperations(operation.body) : 1;
  return count;
}

// Optimises each LUT by itself, and each run of operations between LUTs, so that every LUT keeps its own domain.
class PiecewiseLowering {
 public:
  PiecewiseLowering(OCIO::OptimizationFlags flags, bool continuesLuts) : flags_(flags), continuesLuts_(continuesLuts) {}

  Steps lower(const Operations& operations) {
    Steps steps;
    size_t runStart = 0;
    for (size_t i = 0; i < operations.size();) {
      const Operation& operation = operations[i];
      const std::optional<Lookup> lookup = lookupAt(operations, i);
      if (!lookup && !operation.marker) {
        ++i;
        continue;
      }
      append(steps, lowerRun(operations, runStart, i));
      runStart = i + (lookup ? lookup->operationCount : 1);
      if (lookup) {
        Steps lut = lowerRun(operations, i, runStart);
        append(steps, continuesLuts_ ? Steps{continued(std::move(lut), lookup->domain)} : lut);
      } else {
        append(steps, lowerMarked(operation));
      }
      i = runStart;
    }
    append(steps, lowerRun(operations, runStart, operations.size()));
    return steps;
  }

  // Returns the number of operations left after optimisation.
  size_t operationCount() const { return operationCount_; }

 private:
  Steps lowerMarked(const Operation& operation) {
    if (operation.is(Marker::Kind::kExtrapolate)) return lower(operation.body);
    if (operation.marker && operation.marker->kind == Marker::Kind::kMix)
      return {mixStep(*operation.marker, lower(operation.body))};
    ++operationCount_;
    return lowerClamping({operation});
  }

  Steps lowerRun(const Operations& operations, size_t begin, size_t end) {
    if (begin == end) return {};
    const auto run = OCIO::GroupTransform::Create();
    // A group needs non-const children, but nothing edits these.
    for (size_t i = begin; i < end; ++i)
      run->appendTransform(std::const_pointer_cast<OCIO::Transform>(operations[i].transform));
    const Operations optimized =
        readOperations(*bareConfig()->getProcessor(run)->getOptimizedProcessor(flags_)->createGroupTransform());
    operationCount_ += optimized.size();
    return lowerClamping(optimized);
  }

  OCIO::OptimizationFlags flags_;
  bool continuesLuts_;
  size_t operationCount_ = 0;
};

}  // namespace

Step mixStep(const Marker& marker, Steps body) {
  if (marker.inverse) {
    throw Error("ERR_UNSUPPORTED_TRANSFORM",
                "a mix has no exact inverse unless its amount is 0 or 1; export it as a LUT, and invert that file");
  }
  Step step = stepOver("mix", {&body});
  step.run = [body = std::move(body), amount = static_cast<float>(marker.parameters.at(0))](Tile& tile) {
    const Tile original = tile;
    runAll(body, tile);
    mixWithOriginal(original, amount, tile);
  };
  return step;
}

Steps lowerExtrapolation(const Operations& given, const Operations& optimized, OCIO::OptimizationFlags flags) {
  PiecewiseLowering lowering(flags, true);
  Steps extended = lowering.lower(given);
  if (lowering.operationCount() == countOperations(optimized)) return extended;

  // The optimiser has merged a LUT with its neighbour, which changes the rounding. A colour that stays inside every
  // domain must get the merged result. Such a colour comes out the same whether or not the LUTs clamp.
  Steps clamping = PiecewiseLowering(flags, false).lower(given);
  Steps merged = lowerClamping(optimized);
  Step step = stepOver("extrapolate", {&extended, &clamping, &merged});
  step.run = [extended = std::move(extended), clamping = std::move(clamping), merged = std::move(merged)](Tile& tile) {
    Tile clamped = tile;
    Tile inside = tile;
    runAll(extended, tile);
    runAll(clamping, clamped);
    runAll(merged, inside);
    replaceEqual(clamped, inside, tile);
  };
  return {step};
}

}  // namespace tristim
