#pragma once

#include <cstddef>
#include <cstdint>

// These are the byte loops of the file formats. Input and output must not overlap unless a function allows it.
namespace tristim {

enum class PngFilter : uint8_t { kNone, kSub, kUp, kAverage, kPaeth };

// `above` is the previous row, unfiltered, or zeros for the first row. A pixel has at most 8 bytes.
void filterPaeth(const uint8_t* row, const uint8_t* above, size_t bytes, size_t pixelBytes, uint8_t* to);
void unfilterRow(PngFilter filter, const uint8_t* from, const uint8_t* above, size_t bytes, size_t pixelBytes,
                 uint8_t* row);

// Swaps the byte order of 16-bit samples. It also works in place.
void swapBytePairs(const uint8_t* from, uint8_t* to, size_t bytes);

// These convert IEEE 754 binary16 at any alignment. Floats round to nearest even, and finite ones saturate at ±65504.
void halvesToFloats(const uint8_t* from, float* to, size_t count);
void floatsToHalves(const float* from, uint8_t* to, size_t count);

// Applies OpenEXR's ZIP predictor: the even bytes come first and then the odd bytes, each stored as its difference from
// the previous byte plus 128. `bytes` must be even. Undoing it overwrites `from`.
void applyExrPredictor(const uint8_t* from, uint8_t* to, size_t bytes);
void undoExrPredictor(uint8_t* from, uint8_t* to, size_t bytes);

}  // namespace tristim
