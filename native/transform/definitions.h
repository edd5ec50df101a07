#pragma once

#include <map>
#include <string>
#include <vector>

#include "transform/ocio.h"

namespace tristim {

// A config's colour spaces, looks and views may be defined in terms of each other. OpenColorIO follows such definitions
// by recursion and without a bound, so they are followed here first.

// Transforms of the config that close a circle. With these replaced, none is left.
std::vector<const OCIO::Transform*> circularTransforms(const OCIO::Config& config, const OCIO::Context& context);

// Throws ERR_LIMIT if a transform of the config, as written, is nested deeper or holds more than a caller's may.
void checkWrittenSizes(const OCIO::Config& config);

// The size of each file that may be read, by the `src` that OpenColorIO is given for it.
using FileBytes = std::map<std::string, double>;

// Throws ERR_LIMIT if the transform grows too large once every name in it is replaced by its definition.
void checkExpandedSize(const OCIO::ConstTransformRcPtr& transform, const OCIO::Config& config,
                       const OCIO::Context& context, const FileBytes& fileBytes);

}  // namespace tristim
