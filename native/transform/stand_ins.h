// Stands in for operations that OpenColorIO gained in 2.4. With an older library, each becomes a marker.
#pragma once

#include <string>
#include <vector>

#include "transform/ocio.h"

namespace tristim {

// Both return null if the style needs no stand-in, as when the linked library has the operation itself.
OCIO::TransformRcPtr fixedFunctionStandIn(const std::string& style, const std::vector<double>& parameters);
OCIO::TransformRcPtr builtinStandIn(const std::string& style);

// Returns true if this is OpenColorIO's own ACES 2.0 output transform.
bool isAces2(const OCIO::FixedFunctionTransform& function);

}  // namespace tristim
