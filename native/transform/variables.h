#pragma once

#include <string>
#include <vector>

#include "transform/ocio.h"

namespace tristim {

// What `Context::resolveStringVar` gives. That recurses for as long as the text changes, so this throws ERR_LIMIT for
// text that would grow without end. Pass every name through here before OpenColorIO resolves it.
std::string expandVariables(const std::string& text, const OCIO::Context& context);

// Context variables that name themselves, directly or through others.
std::vector<std::string> circularVariables(const OCIO::Context& context);

}  // namespace tristim
