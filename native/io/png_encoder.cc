// We write the chunks ourselves, because libpng filters and compresses on one thread.
#include <libdeflate.h>

#include <cstring>
#include <string_view>

#include "core/parallel.h"
#include "io/bands.h"
#include "io/deflate.h"
#include "io/encoder.h"
#include "io/png_compact.h"
#include "kernels/io/codec_rows.h"

namespace tristim {
namespace {

constexpr size_t kPngBandBytes = size_t{256} << 10;
// Up to this size thorough compression takes only a few milliseconds, so icons and figures get it.
constexpr size_t kSmallImageBytes = size_t{256} << 10;
constexpr int kThoroughLevel = 6;

// `fill` appends the chunk's data to its argument.
template <class Fill>
void appendChunk(Bytes& to, std::string_view type, const Fill& fill) {
  const size_t start = to.size();
  appendBigEndian(to, 0);
  to.insert(to.end(), type.begin(), type.end());
  fill(to);
  const size_t length = to.size() - start - 8;
  if (length > INT32_MAX) throwUnencodable("a row is too long for PNG");
  for (size_t i = 0; i < 4; ++i) to[start + i] = length >> (24 - 8 * i) & 0xff;
  appendBigEndian(to, libdeflate_crc32(0, &to[start + 4], length + 4));
}

// `indexBits` is 0 unless the pixels are indices into a palette.
Bytes opening(const ImageView& image, const EncodeSettings& settings, uint8_t indexBits = 0) {
  constexpr uint8_t kIndexed = 3;
  constexpr uint8_t kColorTypes[] = {0, 4, 2, 6};
  Bytes png{0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
  appendChunk(png, "IHDR", [&](Bytes& to) {
    appendBigEndian(to, image.width);
    appendBigEndian(to, image.height);
    const auto bits = static_cast<uint8_t>(8 * sampleBytes(settings.depth));
    append(to,
           indexBits > 0 ? Bytes{indexBits, kIndexed, 0, 0, 0} : Bytes{bits, kColorTypes[image.channels - 1], 0, 0, 0});
  });
  constexpr uint8_t kRelativeColorimetric = 1;
  if (!settings.cicp.empty()) appendChunk(png, "cICP", [&](Bytes& to) { append(to, settings.cicp); });
  if (settings.srgbChunk) appendChunk(png, "sRGB", [&](Bytes& to) { to.push_back(kRelativeColorimetric); });
  if (settings.icc.empty()) return png;
  appendChunk(png, "iCCP", [&](Bytes& to) {
    append(to, Bytes{'I', 'C', 'C', 0, 0});
    append(to, Deflater(kThoroughLevel).compress(settings.icc));
  });
  return png;
}

class RowFilter {
 public:
  // Returns rows [begin, end), each as its filter type followed by its residuals.
  ByteSpan filter(const ImageView& image, Depth depth, size_t begin, size_t end) {
    const size_t context = begin > 0 ? 1 : 0;
    ImageView rows = convertBand(image.rows(begin - context, end - begin + context), image.channels, depth, converted_);
    if (depth == Depth::kUint16) {
      uint8_t* swapped = swapped_.bytes(rows.bytes());
      swapBytePairs(rows.data, swapped, rows.bytes());
      rows.data = swapped;
    }
    const size_t length = rows.rowBytes();
    uint8_t* filtered = filtered_.bytes((end - begin) * (length + 1));
    for (size_t y = context; y < rows.height; ++y) {
      uint8_t* to = filtered + (y - context) * (length + 1);
      const uint8_t* row = rows.data + y * length;
      to[0] = static_cast<uint8_t>(PngFilter::kPaeth);
      filterPaeth(row, y > 0 ? row - length : zeros_.bytes(length), length, rows.pixelBytes(), to + 1);
    }
    return {filtered, (end - begin) * (length + 1)};
  }

 private:
  Scratch converted_, swapped_, filtered_, zeros_;
};

// Adds one IDAT chunk for each band, between the zlib stream's header and its checksum.
void addBands(const ImageView& image, Depth depth, size_t rowBytes, std::vector<Bytes>& pieces) {
  const size_t bandRows = rowsPerBand(rowBytes, kPngBandBytes);
  const size_t bands = chunkCount(image.height, bandRows);
  appendChunk(pieces.back(), "IDAT", [](Bytes& to) { append(to, kZlibOpening); });
  const size_t firstBand = pieces.size();
  pieces.resize(firstBand + bands);

  std::vector<std::pair<uint32_t, size_t>> checksums(bands);
  std::vector<RowFilter> filters(workerCount());
  parallelFor(image.height, bandRows, [&](const Chunk& chunk) {
    const ByteSpan filtered = filters[chunk.worker].filter(image, depth, chunk.begin, chunk.end);
    checksums[chunk.index] = {libdeflate_adler32(1, filtered.data(), filtered.size()), filtered.size()};
    appendChunk(pieces[firstBand + chunk.index], "IDAT", [&](Bytes& to) { appendDeflatePiece(filtered, to); });
  });

  appendChunk(pieces.emplace_back(), "IDAT", [&](Bytes& to) { append(to, closingOfPieces(checksums)); });
}

Bytes encodeCompactly(const ImageView& image, const EncodeSettings& settings) {
  const CompactPng compact = compactPng(image, settings.depth);
  Bytes png = opening(image, settings, compact.palette.empty() ? 0 : compact.indexBits);
  if (!compact.palette.empty()) appendChunk(png, "PLTE", [&](Bytes& to) { append(to, compact.palette); });
  if (!compact.alphas.empty()) appendChunk(png, "tRNS", [&](Bytes& to) { append(to, compact.alphas); });
  // Each chunk costs twelve bytes, so the stream's short header and trailer share a chunk with their neighbours.
  const std::vector<Bytes>& pieces = compact.pieces;
  for (size_t i = 1; i + 1 < pieces.size(); ++i) {
    appendChunk(png, "IDAT", [&](Bytes& to) {
      if (i == 1) append(to, pieces.front());
      append(to, pieces[i]);
      if (i + 2 == pieces.size()) append(to, pieces.back());
    });
  }
  appendChunk(png, "IEND", [](Bytes&) {});
  return png;
}

}  // namespace

Bytes encodePng(const ImageView& image, const EncodeSettings& settings) {
  require(settings.depth != Depth::kFloat32, "PNG holds no floats");
  if (settings.isSmall) return encodeCompactly(image, settings);
  const size_t rowBytes = image.width * image.channels * sampleBytes(settings.depth) + 1;
  std::vector<Bytes> pieces{opening(image, settings)};
  if (rowBytes * image.height > kSmallImageBytes) {
    addBands(image, settings.depth, rowBytes, pieces);
  } else {
    appendChunk(pieces.back(), "IDAT", [&](Bytes& to) {
      append(to, Deflater(kThoroughLevel).compress(RowFilter().filter(image, settings.depth, 0, image.height)));
    });
  }
  appendChunk(pieces.back(), "IEND", [](Bytes&) {});
  return join(pieces);
}

}  // namespace tristim
