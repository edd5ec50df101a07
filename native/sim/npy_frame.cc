#include "sim/npy_frame.h"

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <limits>

#include "sim/rows.h"

namespace tristim {
namespace {

template <class Sample>
Sample toSample(double value) {
  if constexpr (std::is_same_v<Sample, float>)
    return static_cast<float>(value);
  else
    return static_cast<Sample>(std::min<double>(value > 0 ? value + 0.5 : 0, std::numeric_limits<Sample>::max()));
}

template <class Stored, class Sample>
void convert(const uint8_t* bytes, bool bigEndian, double scale, Sample* out, size_t count) {
  parallelFor(count, kPixelGrain, [=](const Chunk& chunk) {
    for (size_t i = chunk.begin, end = chunk.end; i < end; ++i) {
      std::array<uint8_t, sizeof(Stored)> raw{};
      std::memcpy(raw.data(), bytes + i * raw.size(), raw.size());
      if (bigEndian) std::reverse(raw.begin(), raw.end());
      out[i] = toSample<Sample>(static_cast<double>(std::bit_cast<Stored>(raw)) * scale);
    }
  });
}

// Converts from whichever of the `Stored` types has the layout's sample size.
template <class... Stored, class Sample>
void convertBySize(const uint8_t* bytes, const NpyLayout& layout, double scale, Sample* out, size_t count) {
  require(((sizeof(Stored) == layout.sampleBytes) || ...), "this type of sample is not supported");
  ((sizeof(Stored) == layout.sampleBytes ? convert<Stored>(bytes, layout.bigEndian, scale, out, count) : void()), ...);
}

template <class Sample>
void unpack(std::span<const uint8_t> bytes, Packing packing, Sample one, const MutableImageView& out) {
  const bool byWidth = packing == Packing::kWidth;
  const size_t channels = out.channels;
  const size_t width = out.width;
  const size_t stride = (byWidth ? chunkCount(width, 8) : width) * channels;
  require(bytes.size() == stride * (byWidth ? out.height : chunkCount(out.height, 8)), "the frame has another size");
  parallelFor(out.height, rowGrain(width), [=](const Chunk& chunk) {
    for (size_t y = chunk.begin; y < chunk.end; ++y) {
      const uint8_t* row = bytes.data() + (byWidth ? y : y / 8) * stride;
      Sample* samples = out.samples<Sample>() + y * width * channels;
      for (size_t c = 0; c < channels; ++c) {
        for (size_t x = 0; x < width; ++x) {
          const int bit = row[(byWidth ? x / 8 : x) * channels + c] >> (7 - (byWidth ? x : y) % 8) & 1;
          samples[x * channels + c] = static_cast<Sample>(static_cast<Sample>(bit) * one);
        }
      }
    }
  });
}

}  // namespace

void decodeNpyFrame(std::span<const uint8_t> bytes, const NpyLayout& layout, double scale,
                    const MutableImageView& out) {
  withSampleType(out.depth, [&](auto zero) {
    using Sample = decltype(zero);
    if (layout.packing != Packing::kNone) return unpack(bytes, layout.packing, toSample<Sample>(scale), out);
    const size_t count = out.pixels() * out.channels;
    require(bytes.size() == count * layout.sampleBytes, "the frame has another size");
    Sample* samples = out.samples<Sample>();
    if (layout.kind == 'u')
      convertBySize<uint8_t, uint16_t, uint32_t, uint64_t>(bytes.data(), layout, scale, samples, count);
    else if (layout.kind == 'i')
      convertBySize<int8_t, int16_t, int32_t, int64_t>(bytes.data(), layout, scale, samples, count);
    else
      convertBySize<Eigen::half, float, double>(bytes.data(), layout, scale, samples, count);
  });
}

}  // namespace tristim
