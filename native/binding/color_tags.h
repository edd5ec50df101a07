#pragma once

#include "core/value.h"
#include "io/decoder.h"

namespace tristim {

// Returns the file's colour space metadata, in the shape of NativeColorTags.
Value describeColorTags(const Header& header);

}  // namespace tristim
