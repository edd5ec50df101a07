#pragma once

#include "core/value.h"
#include "io/decoder.h"

namespace tristim {

// All that a file says of its colour space, in the shape of NativeColorTags.
Value describeColorTags(const Header& header);

}  // namespace tristim
