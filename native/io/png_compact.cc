#include "io/png_compact.h"

#include <libdeflate.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <memory>

#include "core/parallel.h"
#include "core/task.h"
#include "io/bands.h"
#include "io/deflate.h"
#include "kernels/io/codec_rows.h"

namespace tristim {
namespace {

// Bands are compressed separately. At this size, that makes the file less than one percent larger.
constexpr size_t kCompactBandBytes = size_t{1} << 20;
constexpr size_t kMostColors = 256;
constexpr int kLevel = 8;

// A set of up to kMostColors colours, which gives each its index.
class ColorIndex {
 public:
  ColorIndex() { slots_.fill(-1); }

  // Returns -1 for a new colour when the set is full.
  int add(uint32_t color) {
    int16_t& index = slots_[slotOf(color)];
    if (index < 0 && colors_.size() < kMostColors) {
      index = static_cast<int16_t>(colors_.size());
      colors_.push_back(color);
    }
    return index;
  }
  int indexOf(uint32_t color) const { return slots_[slotOf(color)]; }
  const std::vector<uint32_t>& colors() const { return colors_; }

 private:
  size_t slotOf(uint32_t color) const {
    size_t slot = color * 2654435761U >> 21;
    while (slots_[slot] >= 0 && colors_[slots_[slot]] != color) slot = (slot + 1) % slots_.size();
    return slot;
  }

  std::array<int16_t, 2048> slots_{};
  std::vector<uint32_t> colors_;
};

uint32_t colorAt(const ImageView& band, size_t pixel) {
  const uint8_t* samples = band.data + pixel * band.channels;
  return samples[0] | samples[1] << 8 | samples[2] << 16 | (band.channels == 4 ? uint32_t{samples[3]} << 24 : 0);
}

// Returns null if the image has too many colours. Grey is left as it is, since a palette would be read back as RGB.
std::unique_ptr<ColorIndex> findPalette(const ImageView& image, Depth depth) {
  if (depth != Depth::kUint8 || image.channels < 3) return nullptr;
  const size_t rows = rowsPerBand(image.width, 8 * kPixelGrain);
  std::vector<std::vector<uint32_t>> found(chunkCount(image.height, rows));
  std::vector<Scratch> scratch(workerCount());
  std::atomic<bool> overflows{false};
  const ProgressStage silent(0, 0);
  parallelFor(image.height, rows, [&](const Chunk& chunk) {
    if (overflows) return;
    const ImageView band =
        convertBand(image.rows(chunk.begin, chunk.end - chunk.begin), image.channels, depth, scratch[chunk.worker]);
    ColorIndex colors;
    for (size_t i = 0; i < band.pixels(); ++i) {
      if (colors.add(colorAt(band, i)) >= 0) continue;
      overflows = true;
      return;
    }
    found[chunk.index] = colors.colors();
  });
  auto palette = std::make_unique<ColorIndex>();
  for (const std::vector<uint32_t>& colors : found) {
    for (const uint32_t color : colors) overflows = overflows || palette->add(color) < 0;
  }
  return overflows ? nullptr : std::move(palette);
}

Bytes indexRows(const ImageView& band, const ColorIndex& palette, size_t bits) {
  const size_t length = 1 + (band.width * bits + 7) / 8;
  Bytes rows(length * band.height);
  for (size_t y = 0; y < band.height; ++y) {
    for (size_t x = 0; x < band.width; ++x)
      rows[y * length + 1 + x * bits / 8] |= palette.indexOf(colorAt(band, y * band.width + x))
                                             << (8 - bits - x * bits % 8);
  }
  return rows;
}

// `rows` starts with the row above the band, unless `context` is 0.
Bytes filterRows(const ImageView& rows, size_t context, PngFilter filter) {
  const size_t length = rows.rowBytes();
  const Bytes zeros(length);
  Bytes filtered((rows.height - context) * (length + 1));
  for (size_t y = context; y < rows.height; ++y) {
    uint8_t* to = &filtered[(y - context) * (length + 1)];
    const uint8_t* row = rows.data + y * length;
    to[0] = static_cast<uint8_t>(filter);
    // Against a row of zeros, Paeth's predictor is the pixel to the left.
    const uint8_t* above = filter == PngFilter::kPaeth && y > 0 ? row - length : zeros.data();
    if (filter == PngFilter::kNone)
      std::memcpy(to + 1, row, length);
    else
      filterPaeth(row, above, length, rows.pixelBytes(), to + 1);
  }
  return filtered;
}

// Photographs compress best with a predictor and flat artwork without one, so each filter gets a quick trial.
Bytes bestFiltered(ImageView rows, size_t context) {
  Bytes swapped;
  if (rows.depth == Depth::kUint16) {
    swapped.resize(rows.bytes());
    swapBytePairs(rows.data, swapped.data(), rows.bytes());
    rows.data = swapped.data();
  }
  Deflater trial(4);
  Bytes best;
  size_t bestSize = SIZE_MAX;
  for (const PngFilter filter : {PngFilter::kPaeth, PngFilter::kSub, PngFilter::kNone}) {
    Bytes filtered = filterRows(rows, context, filter);
    const size_t size = trial.compress(filtered).size();
    if (size >= bestSize) continue;
    bestSize = size;
    best = std::move(filtered);
  }
  return best;
}

// Makes blocks that are not final and end on a byte boundary, which libdeflate cannot.
Bytes deflatePiece(const Bytes& bytes) {
  require(bytes.size() < INT32_MAX, "a row is too long for PNG");
  z_stream stream{};
  // If the first row has a predictor, the data is mostly small residuals, which suit Z_FILTERED.
  const int strategy = bytes[0] == static_cast<uint8_t>(PngFilter::kNone) ? Z_DEFAULT_STRATEGY : Z_FILTERED;
  if (deflateInit2(&stream, kLevel, Z_DEFLATED, -MAX_WBITS, MAX_MEM_LEVEL, strategy) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&deflateEnd)> owned(&stream, deflateEnd);
  Bytes piece(deflateBound(&stream, bytes.size()) + 16);
  stream.next_in = bytes.data();
  stream.avail_in = bytes.size();
  stream.next_out = piece.data();
  stream.avail_out = piece.size();
  require(deflate(&stream, Z_SYNC_FLUSH) == Z_OK && stream.avail_out > 0, "the compressed rows must fit");
  piece.resize(stream.total_out);
  piece.shrink_to_fit();
  return piece;
}

void describePalette(const ColorIndex& palette, bool hasAlpha, CompactPng& png) {
  for (const uint32_t color : palette.colors()) {
    for (const int shift : {0, 8, 16}) png.palette.push_back(color >> shift & 0xff);
    if (hasAlpha) png.alphas.push_back(color >> 24);
  }
  png.indexBits = 1;
  while (size_t{1} << png.indexBits < palette.colors().size()) png.indexBits *= 2;
}

}  // namespace

CompactPng compactPng(const ImageView& image, Depth depth) {
  CompactPng png;
  const std::unique_ptr<ColorIndex> palette = findPalette(image, depth);
  if (palette) describePalette(*palette, image.hasAlpha(), png);

  const size_t rows = rowsPerBand(image.width * (palette ? 1 : image.channels * sampleBytes(depth)), kCompactBandBytes);
  const size_t bands = chunkCount(image.height, rows);
  png.pieces.resize(bands + 2);
  std::vector<std::pair<uint32_t, size_t>> checksums(bands);
  std::vector<Scratch> scratch(workerCount());
  parallelFor(image.height, rows, [&](const Chunk& chunk) {
    const size_t context = chunk.begin > 0 && !palette ? 1 : 0;
    const ImageView band = convertBand(image.rows(chunk.begin - context, chunk.end - chunk.begin + context),
                                       image.channels, depth, scratch[chunk.worker]);
    const Bytes filtered = palette ? indexRows(band, *palette, png.indexBits) : bestFiltered(band, context);
    checksums[chunk.index] = {libdeflate_adler32(1, filtered.data(), filtered.size()), filtered.size()};
    png.pieces[1 + chunk.index] = deflatePiece(filtered);
  });
  append(png.pieces.front(), kZlibOpening);
  png.pieces.back() = closingOfPieces(checksums);
  return png;
}

}  // namespace tristim
