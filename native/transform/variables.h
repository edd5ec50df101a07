#pragma once

#include <string>
#include <vector>

#include "transform/ocio.h"

namespace tristim {

// Expands variables as `Context::resolveStringVar` does, but throws ERR_LIMIT where that would recurse without end.
// Pass every name through here before OpenColorIO resolves it.
std::string expandVariables(const std::string& text, const OCIO::Context& context);

// Returns the context variables that refer to themselves, directly or through others.
std::vector<std::string> circularVariables(const OCIO::Context& context);

}  // namespace tristim
