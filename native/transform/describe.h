#pragma once

#include "core/value.h"
#include "transform/ocio.h"

namespace tristim {

// A processor's operations as a list of transforms in plain data, which name no file and no config. It is the reverse
// of `readTransform`. The values of LUTs are typed arrays.
Value describeOperations(const OCIO::Processor& processor);

// The fields of a gradingPrimary, gradingRgbCurve or gradingTone. Empty for any other type.
Value::Record describeGrading(const OCIO::Transform& transform);

}  // namespace tristim
