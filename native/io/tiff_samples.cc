#include "io/tiff_samples.h"

#include <tiff.h>

#include <algorithm>
#include <cstring>
#include <limits>

#include "kernels/io/codec_rows.h"

namespace tristim {
namespace {

template <class Stored>
void toFloats(const uint8_t* from, size_t count, float* to) {
  constexpr double kWhite = std::is_integral_v<Stored> ? std::numeric_limits<Stored>::max() : 1;
  for (size_t i = 0; i < count; ++i) {
    Stored sample;
    std::memcpy(&sample, from + i * sizeof sample, sizeof sample);
    to[i] = static_cast<float>(sample / kWhite);
  }
}

template <class Sample>
void stretch(const uint8_t* from, size_t count, size_t bits, Sample* to) {
  constexpr uint32_t kWhite = std::numeric_limits<Sample>::max();
  const uint32_t largest = std::max((1U << bits) - 1, 1U);
  for (size_t i = 0; i < count; ++i) to[i] = (tiffInteger(from, i, bits) * kWhite + largest / 2) / largest;
}

}  // namespace

uint32_t tiffInteger(const uint8_t* row, size_t index, size_t bits) {
  // libtiff has put 16-bit samples in native byte order. Other widths are packed from the top bit down.
  if (bits == 16) return reinterpret_cast<const uint16_t*>(row)[index];
  const size_t end = (index + 1) * bits;
  uint32_t window = 0;
  for (size_t byte = index * bits / 8; byte * 8 < end; ++byte) window = window << 8 | row[byte];
  return window >> (-end % 8) & ((1U << bits) - 1);
}

bool TiffSampleType::isReadable() const {
  if (format == SAMPLEFORMAT_IEEEFP) return bits == 16 || bits == 32 || bits == 64;
  if (format == SAMPLEFORMAT_INT) return bits == 8 || bits == 16 || bits == 32;
  return format == SAMPLEFORMAT_UINT && ((bits >= 1 && bits <= 16) || bits == 32);
}

Depth TiffSampleType::depth() const {
  if (format != SAMPLEFORMAT_UINT || bits > 16) return Depth::kFloat32;
  return bits > 8 ? Depth::kUint16 : Depth::kUint8;
}

bool TiffSampleType::isNative() const {
  return bits == 8 * sampleBytes(depth()) && (depth() != Depth::kFloat32 || format == SAMPLEFORMAT_IEEEFP);
}

void TiffSampleType::expand(const uint8_t* from, size_t count, uint8_t* to) const {
  auto* floats = reinterpret_cast<float*>(to);
  if (isNative()) {
    std::memcpy(to, from, count * bits / 8);
  } else if (format == SAMPLEFORMAT_IEEEFP) {
    bits == 16 ? halvesToFloats(from, floats, count) : toFloats<double>(from, count, floats);
  } else if (format == SAMPLEFORMAT_INT && bits == 8) {
    toFloats<int8_t>(from, count, floats);
  } else if (format == SAMPLEFORMAT_INT) {
    (bits == 16 ? toFloats<int16_t> : toFloats<int32_t>)(from, count, floats);
  } else if (bits == 32) {
    toFloats<uint32_t>(from, count, floats);
  } else {
    bits > 8 ? stretch(from, count, bits, reinterpret_cast<uint16_t*>(to)) : stretch(from, count, bits, to);
  }
}

}  // namespace tristim
