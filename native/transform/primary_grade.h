#pragma once

#include "transform/ocio.h"

namespace tristim {

// Works around two shortcuts that OpenColorIO 2.1 takes wrongly, and 2.5 does not. It skips a primary grade that
// changes only saturation, and its CPU code skips a power that is 1 in any one channel. Other operations are returned
// as they are.
OCIO::ConstTransformRcPtr withoutFalseShortcuts(const OCIO::ConstTransformRcPtr& operation);

}  // namespace tristim
