#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "core/error.h"

namespace tristim {

enum class Depth : uint8_t { kUint8, kUint16, kFloat32 };

// Returns whichever of three values goes with a depth.
template <class T>
constexpr T forDepth(Depth depth, T uint8, T uint16, T float32) {
  if (depth == Depth::kUint8) return uint8;
  return depth == Depth::kUint16 ? uint16 : float32;
}

constexpr size_t sampleBytes(Depth depth) { return forDepth<size_t>(depth, 1, 2, 4); }
constexpr float whiteOf(Depth depth) { return forDepth(depth, 255.F, 65535.F, 1.F); }

// Packed rows of grey, grey and alpha, RGB or RGBA, in memory that someone else owns.
template <class Byte>
struct BasicImageView {
  Byte* data = nullptr;
  size_t width = 0;
  size_t height = 0;
  size_t channels = 0;
  Depth depth = Depth::kUint8;

  size_t pixels() const { return width * height; }
  size_t pixelBytes() const { return channels * sampleBytes(depth); }
  size_t rowBytes() const { return width * pixelBytes(); }
  size_t bytes() const { return height * rowBytes(); }
  bool hasAlpha() const { return channels % 2 == 0; }
  size_t colorChannels() const { return channels < 3 ? 1 : 3; }

  template <class Sample>
  auto* samples() const {
    return reinterpret_cast<std::conditional_t<std::is_const_v<Byte>, const Sample, Sample>*>(data);
  }

  BasicImageView rows(size_t first, size_t count) const {
    return {data + first * rowBytes(), width, count, channels, depth};
  }

  operator BasicImageView<const uint8_t>() const { return {data, width, height, channels, depth}; }
};

using ImageView = BasicImageView<const uint8_t>;
using MutableImageView = BasicImageView<uint8_t>;

inline void requireSameSize(const ImageView& a, const ImageView& b) {
  require(a.width == b.width && a.height == b.height, "the images must have one size");
}

// Calls `visit` with a zero of the depth's sample type, to instantiate a template for it.
template <class Visit>
decltype(auto) withSampleType(Depth depth, Visit&& visit) {
  if (depth == Depth::kUint8) return visit(uint8_t{});
  if (depth == Depth::kUint16) return visit(uint16_t{});
  return visit(float{});
}

}  // namespace tristim
