#pragma once

#include "io/decoder.h"
#include "io/source.h"

namespace tristim {

// Copies the orientation and the colour space mark of an Exif block into `header`. The block may start with its "Exif"
// prefix. Whatever is missing or damaged is left as it was.
void readExif(ByteSpan exif, Header& header);

}  // namespace tristim
