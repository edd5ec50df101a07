#pragma once

#include <cstddef>
#include <cstdint>

// The byte work of the file formats. Input and output lie apart unless a function says otherwise.
namespace tristim {

enum class PngFilter : uint8_t { kNone, kSub, kUp, kAverage, kPaeth };

// `above` is the row before, unfiltered: zeros for the first. A pixel has at most 8 bytes.
void filterPaeth(const uint8_t* row, const uint8_t* above, size_t bytes, size_t pixelBytes, uint8_t* to);
void unfilterRow(PngFilter filter, const uint8_t* from, const uint8_t* above, size_t bytes, size_t pixelBytes,
                 uint8_t* row);

// Between big- and little-endian 16-bit samples. It works in place too.
void swapBytePairs(const uint8_t* from, uint8_t* to, size_t bytes);

// IEEE 754 binary16, at any alignment. Floats round to nearest even, and finite ones stop at ±65504.
void halvesToFloats(const uint8_t* from, float* to, size_t count);
void floatsToHalves(const float* from, uint8_t* to, size_t count);

// What OpenEXR does before deflating: even bytes, then odd bytes, each as its step from the one before, plus 128.
// `bytes` is even. Undoing it overwrites `from`.
void applyExrPredictor(const uint8_t* from, uint8_t* to, size_t bytes);
void undoExrPredictor(uint8_t* from, uint8_t* to, size_t bytes);

}  // namespace tristim
