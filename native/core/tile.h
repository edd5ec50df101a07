#pragma once

#include <cstddef>
#include <cstdint>

namespace tristim {

// A run of pixels as four float planes (R, G, B, A; white is 1), small enough to stay in the L1 cache
// while every operation of a transform passes over it.
struct Tile {
  static constexpr size_t kCapacity = 512;
  // The size of the widest vector, in floats. Planes hold defined values up to a multiple of it, so kernels need no
  // tail loop.
  static constexpr size_t kPadding = 16;

  alignas(64) float plane[4][kCapacity];
  size_t count = 0;

  // The memory that the next tile reads and writes. A long kernel prefetches it as it goes, so that waiting for memory
  // overlaps arithmetic. These are numbers and not pointers, since they may lie past the end of an image.
  struct Upcoming {
    uintptr_t address = 0;
    size_t pixelBytes = 0;
  } upcoming[2];

  size_t paddedCount() const { return (count + kPadding - 1) / kPadding * kPadding; }
};

}  // namespace tristim
