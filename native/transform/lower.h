#pragma once

#include <optional>
#include <vector>

#include "transform/ocio.h"
#include "transform/step.h"

namespace tristim {

using Steps = std::vector<Step>;

// The processor's operations as our kernels, with OpenColorIO itself running any that we have none for.
Steps lower(const OCIO::ConstProcessorRcPtr& processor, OCIO::OptimizationFlags flags);

// A step that hands each tile to OpenColorIO.
Step ocioStep(const OCIO::ConstProcessorRcPtr& processor, OCIO::OptimizationFlags flags);

// The kernels of one operation, by family. Each gives nothing for an operation that it does not cover.
std::optional<Steps> lowerFormula(const OCIO::Transform& operation);
std::optional<Steps> lowerTable(const OCIO::Transform& operation);
std::optional<Steps> lowerFixedFunction(const OCIO::Transform& operation);
std::optional<Steps> lowerSplines(const OCIO::Transform& operation);

inline bool isInverse(const OCIO::Transform& operation) {
  return operation.getDirection() == OCIO::TRANSFORM_DIR_INVERSE;
}

}  // namespace tristim
