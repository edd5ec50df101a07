#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/value.h"
#include "transform/ocio.h"

namespace tristim {

// Never edited once loaded, so threads may share it.
struct LoadedConfig {
  OCIO::ConstConfigRcPtr config;
};

// A transform that this OpenColorIO cannot parse is swapped, in the text, for a colour space transform whose source is
// a placeholder's name. Parsing puts a substitute in its place; one with no substitute fails when it is used.
using Substitutes = std::map<std::string, OCIO::TransformRcPtr>;

LoadedConfig parseConfig(const std::string& source, const std::string& workingDir, const Substitutes& substitutes);
// An archive or an `ocio://` name, which OpenColorIO opens from 2.2.
LoadedConfig openConfig(const std::string& name);

// A copy whose context variables are only those that the config declares, each at its default.
OCIO::ConstConfigRcPtr withoutEnvironment(const OCIO::Config& config);

// Call before sharing the config: listing displays fills members without a lock.
Value describeConfig(const OCIO::Config& config);

// OpenColorIO's own checks, which throw at the first fault. They pass over the named placeholders.
void validateConfig(const OCIO::ConstConfigRcPtr& config, const std::vector<std::string>& placeholders);

}  // namespace tristim
