#pragma once

#include <functional>

#include "transform/ocio.h"

namespace tristim {

// Returns a replacement for a transform, or null to keep it. It is never called for a group.
using Rewrite = std::function<OCIO::TransformRcPtr(const OCIO::Transform&)>;

// Both return the argument itself if nothing in it was replaced, and otherwise a copy.
OCIO::ConstTransformRcPtr rewritten(const OCIO::ConstTransformRcPtr& transform, const Rewrite& rewrite);
OCIO::ConstConfigRcPtr rewritten(const OCIO::ConstConfigRcPtr& config, const Rewrite& rewrite);

}  // namespace tristim
