#pragma once

#include <optional>
#include <vector>

#include "transform/markers.h"
#include "transform/ocio.h"
#include "transform/step.h"

namespace tristim {

using Steps = std::vector<Step>;

// Converts the processor's operations to steps. Each runs on our kernel if we have one, and otherwise on OpenColorIO.
Steps lower(const OCIO::ConstProcessorRcPtr& processor, OCIO::OptimizationFlags flags);

// Lowers operations that are already optimised. Every LUT clamps, even inside an `extrapolate`.
Steps lowerClamping(const Operations& operations);

// Returns a step that hands each tile to OpenColorIO. Throws if the processor holds any of our own operations.
Step ocioStep(const OCIO::ConstProcessorRcPtr& processor, OCIO::OptimizationFlags flags);

// Each of these lowers one family of operations, and returns nothing for an operation that it does not cover.
std::optional<Steps> lowerFormula(const OCIO::Transform& operation);
std::optional<Steps> lowerTable(const OCIO::Transform& operation);
std::optional<Steps> lowerFixedFunction(const OCIO::Transform& operation);
std::optional<Steps> lowerSplines(const OCIO::Transform& operation);

// These lower our own operations. An `extrapolate` needs its body both before and after optimisation.
Step mixStep(const Marker& marker, Steps body);
Steps lowerExtrapolation(const Operations& given, const Operations& optimized, OCIO::OptimizationFlags flags);
Step toneMapStep(double peakNits, double targetNits);
Step aces2Step(const std::vector<double>& parameters, bool inverse);

// Returns our kernel for OpenColorIO's ACES 2.0 output transform, if it agrees with `theirs`.
std::optional<Steps> lowerAces2(const OCIO::Transform& operation, const Step& theirs);

inline void append(Steps& steps, const Steps& more) { steps.insert(steps.end(), more.begin(), more.end()); }

inline bool isInverse(const OCIO::Transform& operation) {
  return operation.getDirection() == OCIO::TRANSFORM_DIR_INVERSE;
}

}  // namespace tristim
