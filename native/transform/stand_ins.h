// Operations that OpenColorIO gained in 2.4. An older library carries each as a marker.
#pragma once

#include <string>
#include <vector>

#include "transform/ocio.h"

namespace tristim {

// Each gives null for any other style, and whenever the linked library has the operation itself.
OCIO::TransformRcPtr fixedFunctionStandIn(const std::string& style, const std::vector<double>& parameters);
OCIO::TransformRcPtr builtinStandIn(const std::string& style);

// Whether this is the library's own ACES 2.0 output transform.
bool isAces2(const OCIO::FixedFunctionTransform& function);

}  // namespace tristim
