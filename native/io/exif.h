#pragma once

#include "io/decoder.h"
#include "io/source.h"

namespace tristim {

// Copies the orientation and colour space tags of an Exif block into `header`. The block may start with its "Exif"
// prefix. A missing or damaged tag leaves its field unchanged.
void readExif(ByteSpan exif, Header& header);

}  // namespace tristim
