#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "core/image.h"
#include "core/tile.h"

namespace tristim {

inline constexpr size_t kColorTableSize = size_t{1} << 24;

// Maps the 8-bit RGB or RGBA pixels [begin, end) through a table with an entry for every colour, and copies alpha.
// An entry is 0 until its colour is first met; then `compute` fills it. Threads may share the table: two that race
// on an entry write the same 32 bits.
void lookUpColors(int32_t* table, const std::function<void(Tile&)>& compute, const ImageView& source,
                  const MutableImageView& target, size_t begin, size_t end);

}  // namespace tristim
