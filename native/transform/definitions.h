#pragma once

#include <map>
#include <string>
#include <vector>

#include "transform/ocio.h"

namespace tristim {

// A config's colour spaces, looks and views may be defined in terms of each other. OpenColorIO follows such definitions
// with unbounded recursion, so they are checked here first.

// Returns the config's transforms that close a cycle of definitions. Replacing them all leaves no cycle.
std::vector<const OCIO::Transform*> circularTransforms(const OCIO::Config& config, const OCIO::Context& context);

// Throws ERR_LIMIT if a transform written in the config exceeds the depth or size limit for a caller's transform.
void checkWrittenSizes(const OCIO::Config& config);

// Maps the `src` that OpenColorIO is given for each permitted file to that file's size.
using FileBytes = std::map<std::string, double>;

// Throws ERR_LIMIT if the transform grows too large once every name in it is replaced by its definition.
void checkExpandedSize(const OCIO::ConstTransformRcPtr& transform, const OCIO::Config& config,
                       const OCIO::Context& context, const FileBytes& fileBytes);

}  // namespace tristim
