#pragma once

#include <functional>

#include "transform/ocio.h"

namespace tristim {

// Gives a replacement for a transform that is not a group, or null to keep it.
using Rewrite = std::function<OCIO::TransformRcPtr(const OCIO::Transform&)>;

// Each gives its argument itself when nothing in it was replaced, and otherwise a copy.
OCIO::ConstTransformRcPtr rewritten(const OCIO::ConstTransformRcPtr& transform, const Rewrite& rewrite);
OCIO::ConstConfigRcPtr rewritten(const OCIO::ConstConfigRcPtr& config, const Rewrite& rewrite);

}  // namespace tristim
