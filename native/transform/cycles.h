#pragma once

#include <string>
#include <vector>

#include "transform/ocio.h"

namespace tristim {

// OpenColorIO 2.1 follows a definition that leads back to itself until the stack overflows.

// The transforms of a config that close such a loop of colour spaces, looks and views.
std::vector<const OCIO::Transform*> circularTransforms(const OCIO::Config& config, const OCIO::Context& context);

// The context variables whose values never stop expanding.
std::vector<std::string> circularVariables(const OCIO::Context& context);

}  // namespace tristim
