#pragma once

#include <cstddef>
#include <cstdint>

#include "core/image.h"

namespace tristim {

// Replaces each integer sample v of channel c by table[v · channels + c], for the pixels [begin, end). An entry is
// the target's code value, or the bits of its float. The two images have the same channels.
void lookUpSamples(const int32_t* table, const ImageView& source, const MutableImageView& target, size_t begin,
                   size_t end);

}  // namespace tristim
