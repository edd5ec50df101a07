#pragma once

#include <cstddef>
#include <cstdint>

// Packs and unpacks the 10-bit and 12-bit samples of DPX. Words are in native byte order. Every function works in whole
// vectors, so each buffer needs kDpxSlack spare elements.
namespace tristim {

inline constexpr size_t kDpxSlack = 256;

struct DpxPacking {
  int bits = 0;
  // A packed row is one stream of bits, lowest first. In a filled row no sample crosses a word.
  bool isPacked = false;
  // How many unused bits lie at the low end of a filled word.
  int lowPadding = 0;
  // If true, the first of a word's three 10-bit samples is in its lowest bits.
  bool startsLow = false;
};

// Reverses the bytes of each 32-bit word, in place.
void swapWordBytes(uint32_t* words, size_t count);

// Stretches the samples to 16 bits, so that the largest code becomes 65535.
void unpackDpxRow(const uint32_t* words, const DpxPacking& packing, size_t count, uint16_t* samples);

// These round to the nearest code. `samples` needs no slack.
void quantizeDpxRow(const uint16_t* samples, size_t count, int bits, uint32_t* codes);
void quantizeDpxRow(const float* samples, size_t count, int bits, uint32_t* codes);

// The slack of `codes` must be zeroed, because it fills the rest of the last word.
void packDpxRow(const uint32_t* codes, const DpxPacking& packing, size_t count, uint32_t* words);

}  // namespace tristim
