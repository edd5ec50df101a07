#pragma once

#include "core/value.h"
#include "transform/ocio.h"

namespace tristim {

// Returns a processor's operations as a list of plain-data transforms that name no file and no config. This is the
// reverse of `readTransform`. LUT values are typed arrays.
Value describeOperations(const OCIO::Processor& processor);

// Returns the fields of a gradingPrimary, gradingRgbCurve or gradingTone, or an empty record for any other type.
Value::Record describeGrading(const OCIO::Transform& transform);

}  // namespace tristim
