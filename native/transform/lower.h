#pragma once

#include <optional>
#include <vector>

#include "transform/markers.h"
#include "transform/ocio.h"
#include "transform/step.h"

namespace tristim {

using Steps = std::vector<Step>;

// The processor's operations as our kernels, with OpenColorIO itself running any that we have none for.
Steps lower(const OCIO::ConstProcessorRcPtr& processor, OCIO::OptimizationFlags flags);

// The steps of operations that are already optimised. Every LUT clamps, even inside an extrapolate.
Steps lowerClamping(const Operations& operations);

// A step that hands each tile to OpenColorIO. It refuses a processor that holds operations of our own.
Step ocioStep(const OCIO::ConstProcessorRcPtr& processor, OCIO::OptimizationFlags flags);

// The kernels of one operation, by family. Each gives nothing for an operation that it does not cover.
std::optional<Steps> lowerFormula(const OCIO::Transform& operation);
std::optional<Steps> lowerTable(const OCIO::Transform& operation);
std::optional<Steps> lowerFixedFunction(const OCIO::Transform& operation);
std::optional<Steps> lowerSplines(const OCIO::Transform& operation);

// Our own operations. An extrapolate needs its body both as it was given and as it was optimised.
Step mixStep(const Marker& marker, Steps body);
Steps lowerExtrapolation(const Operations& given, const Operations& optimized, OCIO::OptimizationFlags flags);
Step toneMapStep(double peakNits, double targetNits);
Step aces2Step(const std::vector<double>& parameters, bool inverse);

// Our kernel for the library's own ACES 2.0 output transform, if it agrees with `theirs`.
std::optional<Steps> lowerAces2(const OCIO::Transform& operation, const Step& theirs);

inline void append(Steps& steps, const Steps& more) { steps.insert(steps.end(), more.begin(), more.end()); }

inline bool isInverse(const OCIO::Transform& operation) {
  return operation.getDirection() == OCIO::TRANSFORM_DIR_INVERSE;
}

}  // namespace tristim
