#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace tristim {

// These kernels filter one row of bytes over a disk. They read and write whole vectors, so every array, and every
// row of the plane beyond its border, needs this many spare elements.
inline constexpr size_t kDiskSlack = 64;

// Finds, for each pixel, the value of the given rank (from 0) among the pixels at `offsets` from it. There must be
// fewer than 32,768 offsets. The plane holds each value minus 128, because processors compare signed bytes faster.
void rankInDisk(const int8_t* row, size_t width, std::span<const ptrdiff_t> offsets, const int16_t* ranks,
                uint8_t* out);

// Finds the maximum minus the minimum in each pixel's disk. The disk's column at distance d extends reach[d] rows up
// and down. The plane needs a border as wide as the radius, and `scratch` must hold 4 of its rows.
void rangeInDisk(const uint8_t* row, size_t width, size_t stride, std::span<const int> reach, uint8_t* scratch,
                 uint8_t* out);

}  // namespace tristim
