#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/value.h"
#include "transform/ocio.h"

namespace tristim {

// A config is never edited once loaded, so threads may share it.
struct LoadedConfig {
  OCIO::ConstConfigRcPtr config;
};

// If this OpenColorIO cannot parse a transform, the config's text is edited to hold a placeholder: a colour space
// transform whose source is a key of this map. Parsing replaces each placeholder with its substitute. One that has no
// substitute fails when it is used.
using Substitutes = std::map<std::string, OCIO::TransformRcPtr>;

LoadedConfig parseConfig(const std::string& source, const std::string& workingDir, const Substitutes& substitutes);
// Opens an archive or an `ocio://` name. This needs OpenColorIO 2.2 or later.
LoadedConfig openConfig(const std::string& name);

// Returns a copy that has only the context variables that the config declares, each at its default.
OCIO::ConstConfigRcPtr withoutEnvironment(const OCIO::Config& config);

// Call this before sharing the config between threads, because listing its displays writes to it without a lock.
Value describeConfig(const OCIO::Config& config);

// Runs OpenColorIO's own checks, which throw at the first fault. The named placeholders are ignored.
void validateConfig(const OCIO::ConstConfigRcPtr& config, const std::vector<std::string>& placeholders);

}  // namespace tristim
