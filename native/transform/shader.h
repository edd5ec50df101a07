// Splits a transform into the parts from which lib/shader assembles a shader.
#pragma once

#include <string>
#include <vector>

#include "core/value.h"
#include "transform/ocio.h"

namespace tristim {

// Makes the named properties dynamic, so that the optimiser keeps the operation and its shader has uniforms for them.
void keepAsUniforms(OCIO::ExposureContrastTransform& transform, const std::vector<std::string>& properties);

// Optimises the processor as the engine does. OpenColorIO then writes a function for each run of formulas, with names
// that start with `prefix`. LUTs and our own operations are returned as data. typings/shader.d.ts has the shapes.
Value shaderParts(const OCIO::Processor& processor, OCIO::GpuLanguage language, const std::string& prefix);

}  // namespace tristim
