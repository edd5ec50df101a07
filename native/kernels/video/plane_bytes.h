#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/video/planes.h"

namespace tristim {

// Most video is 8-bit Y′CbCr with halved chroma. Taking it to 8-bit RGB needs only 16-bit fixed point, which is within
// a tenth of a code of loadPlanes before rounding, at a quarter of the cost.
inline bool suitsFixedPoint(const Planes& planes) { return planes.bits == 8 && planes.halfWidth; }

// Both functions read `count` pixels of row y, starting at column x.
void decodeRowBytes(const Planes& planes, size_t x, size_t y, size_t count, uint8_t* rgb);
// Adds up 8-bit codes as addCodes does.
void addRowBytes(const Planes& planes, size_t x, size_t y, size_t count, bool gray, std::array<uint64_t, 3>& sums);

}  // namespace tristim
