#pragma once

#include <cstddef>
#include <cstdint>

namespace tristim {

// Separates the random streams of one seed. Renumbering these would change every seeded result.
enum class RandomUse : uint8_t { kPlain, kSpad, kRgb, kEventMismatch, kEventNoise, kEventOrder, kImu, kCloud, kHues };

// A random number is a function of this key and of its position, so threads need not share any state.
struct RandomKey {
  uint64_t seed;
  uint32_t frame;
  RandomUse use;
};

// The functions below make numbers in groups of this many. `first` and `count` must be multiples of it.
inline constexpr size_t kRandomGroup = 64;

void randomWords(const RandomKey& key, uint32_t part, size_t first, size_t count, uint32_t* words);
void randomNormals(const RandomKey& key, size_t first, size_t count, float* values);

}  // namespace tristim
