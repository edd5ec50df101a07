#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace tristim {

// These kernels filter one row of bytes over a disk. They read and write whole vectors, so every array, and every
// row of the plane beyond its border, needs this many spare elements.
inline constexpr size_t kDiskSlack = 64;

// For each pixel, the value of a given rank (from 0) among those at `offsets` from it, which number under 32,768.
// The plane holds each value less 128, since processors compare signed bytes faster.
void rankInDisk(const int8_t* row, size_t width, std::span<const ptrdiff_t> offsets, const int16_t* ranks,
                uint8_t* out);

// The greatest value less the least. The disk's column at distance d reaches reach[d] rows up and down, and the plane
// has a border as wide as its radius. `scratch` holds 4 rows of the plane.
void rangeInDisk(const uint8_t* row, size_t width, size_t stride, std::span<const int> reach, uint8_t* scratch,
                 uint8_t* out);

}  // namespace tristim
