#include <algorithm>
#include <cstring>

#include "core/parallel.h"
#include "io/bands.h"
#include "io/dpx.h"

namespace tristim {
namespace {

constexpr size_t kDpxWriteBandBytes = size_t{256} << 10;

class RowPacker {
 public:
  void pack(const ImageView& given, const DpxLayout& layout, uint8_t* to) {
    const int bits = layout.packing.bits;
    const size_t count = layout.rowSamples();
    const size_t bytes = layout.bytesOf(count);
    const ImageView row = convertBand(given, layout.channels, depthToPack(given.depth, bits), converted_);
    auto* words = reinterpret_cast<uint32_t*>(words_.bytes(bytes + 4 * kDpxSlack));
    if (bits % 8 == 0) {
      std::memcpy(words, row.data, bytes);
    } else {
      // Scratch memory starts as zeros, and quantising writes only zeros past the row's end.
      auto* codes = reinterpret_cast<uint32_t*>(codes_.bytes(4 * (count + kDpxSlack)));
      if (row.depth == Depth::kFloat32) {
        quantizeDpxRow(row.samples<float>(), count, bits, codes);
      } else {
        quantizeDpxRow(row.samples<uint16_t>(), count, bits, codes);
      }
      packDpxRow(codes, layout.packing, count, words);
    }
    layout.swapBytes(words, bytes);
    std::memcpy(to, words, bytes);
  }

 private:
  // Floats go straight to 10 or 12 bits, so that they are rounded only once.
  static Depth depthToPack(Depth given, int bits) {
    if (bits == 8) return Depth::kUint8;
    return bits < 16 && given == Depth::kFloat32 ? given : Depth::kUint16;
  }

  Scratch converted_, codes_, words_;
};

}  // namespace

void encodeDpx(const ImageView& image, ByteSpan header, std::span<uint8_t> file) {
  const DpxLayout layout(header);
  const uint64_t stride = layout.bytesOf(layout.rowSamples()) + layout.linePadding;
  require(layout.width == image.width && layout.height == image.height && layout.dataOffset == header.size() &&
              file.size() == header.size() + stride * image.height,
          "the DPX header must describe the image");
  preferHugePages(file.data(), file.size());
  std::ranges::copy(header, file.begin());
  std::vector<RowPacker> packers(workerCount());
  parallelFor(image.height, rowsPerBand(stride, kDpxWriteBandBytes), [&](const Chunk& chunk) {
    for (size_t y = chunk.begin; y < chunk.end; ++y) {
      packers[chunk.worker].pack(image.rows(y, 1), layout, &file[header.size() + y * stride]);
    }
  });
}

}  // namespace tristim
