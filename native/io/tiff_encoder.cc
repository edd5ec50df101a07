// Strips are compressed on our threads, and libtiff writes the file around them.
#include "core/parallel.h"
#include "io/bands.h"
#include "io/deflate.h"
#include "io/encoder.h"
#include "io/tiff_file.h"

namespace tristim {
namespace {

constexpr size_t kStripBytes = size_t{256} << 10;
// Classic TIFF has 32-bit offsets, and this limit leaves room for the tables.
constexpr size_t kLargestClassicFile = 4'000'000'000;

// Subtracts from each sample the one to its left (TIFF 6.0, section 14).
template <class Sample>
void difference(const Sample* __restrict from, size_t count, size_t channels, Sample* __restrict to) {
  for (size_t i = 0; i < channels; ++i) to[i] = from[i];
  for (size_t i = channels; i < count; ++i) to[i] = from[i] - from[i - channels];
}

// Stores a row's most significant bytes first, then the next bytes, and so on (Adobe's TIFF Technical Note 3).
void splitBytePlanes(const uint8_t* __restrict floats, size_t count, uint8_t* __restrict to) {
  for (size_t plane = 0; plane < 4; ++plane) {
    for (size_t i = 0; i < count; ++i) to[plane * count + i] = floats[4 * i + 3 - plane];
  }
}

class StripPacker {
 public:
  explicit StripPacker(int level) : deflater_(level) {}

  Bytes pack(const ImageView& rows, Depth depth, bool zip) {
    const ImageView strip = convertBand(rows, rows.channels, depth, converted_);
    if (!zip) return {strip.data, strip.data + strip.bytes()};
    const MutableImageView predicted = predicted_.image(strip.width, strip.height, strip.channels, depth);
    for (size_t y = 0; y < strip.height; ++y) predict(strip.rows(y, 1), predicted.rows(y, 1));
    return deflater_.compressQuickly({predicted.data, predicted.bytes()});
  }

 private:
  void predict(const ImageView& row, const MutableImageView& to) {
    const size_t count = row.width * row.channels;
    if (row.depth == Depth::kUint16) {
      return difference(row.samples<uint16_t>(), count, row.channels, to.samples<uint16_t>());
    }
    if (row.depth == Depth::kUint8) return difference(row.data, count, row.channels, to.data);
    uint8_t* planes = planes_.bytes(row.bytes());
    splitBytePlanes(row.data, count, planes);
    difference(planes, row.bytes(), row.channels, to.data);
  }

  Scratch converted_, predicted_, planes_;
  Deflater deflater_;
};

void describe(const TiffFile& file, const ImageView& image, const EncodeSettings& settings, size_t stripRows) {
  const auto set = [&](uint32_t tag, auto... values) { file.check(TIFFSetField(file.get(), tag, values...) != 0); };
  const bool floats = settings.depth == Depth::kFloat32;
  const bool zip = settings.compression == "zip";
  set(TIFFTAG_IMAGEWIDTH, static_cast<uint32_t>(image.width));
  set(TIFFTAG_IMAGELENGTH, static_cast<uint32_t>(image.height));
  set(TIFFTAG_ROWSPERSTRIP, static_cast<uint32_t>(stripRows));
  set(TIFFTAG_SAMPLESPERPIXEL, static_cast<int>(image.channels));
  set(TIFFTAG_BITSPERSAMPLE, static_cast<int>(8 * sampleBytes(settings.depth)));
  if (floats) set(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP);
  set(TIFFTAG_PHOTOMETRIC, image.channels < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
  set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  set(TIFFTAG_COMPRESSION, zip ? COMPRESSION_ADOBE_DEFLATE : COMPRESSION_NONE);
  if (zip) set(TIFFTAG_PREDICTOR, floats ? PREDICTOR_FLOATINGPOINT : PREDICTOR_HORIZONTAL);
  const uint16_t straight = EXTRASAMPLE_UNASSALPHA;
  if (image.hasAlpha()) set(TIFFTAG_EXTRASAMPLES, 1, &straight);
  if (!settings.icc.empty()) set(TIFFTAG_ICCPROFILE, static_cast<uint32_t>(settings.icc.size()), settings.icc.data());
}

}  // namespace

Bytes encodeTiff(const ImageView& image, const EncodeSettings& settings) {
  const size_t rowBytes = image.width * image.channels * sampleBytes(settings.depth);
  const size_t stripRows = std::min(rowsPerBand(rowBytes, kStripBytes), image.height);
  std::vector<Bytes> strips(chunkCount(image.height, stripRows));
  std::vector<StripPacker> packers;
  packers.reserve(workerCount());
  while (packers.size() < workerCount()) packers.emplace_back(settings.isSmall ? kSmallLevel : 1);
  parallelFor(image.height, stripRows, [&](const Chunk& chunk) {
    const ImageView rows = image.rows(chunk.begin, chunk.end - chunk.begin);
    strips[chunk.index] = packers[chunk.worker].pack(rows, settings.depth, settings.compression == "zip");
  });

  size_t total = 1024 + settings.icc.size();
  for (const Bytes& strip : strips) total += strip.size() + 16;
  Bytes bytes;
  bytes.reserve(total);
  preferHugePages(bytes.data(), total);
  {
    const TiffFile file(bytes, total > kLargestClassicFile);
    describe(file, image, settings, stripRows);
    for (size_t i = 0; i < strips.size(); ++i) {
      Bytes strip = std::move(strips[i]);
      file.check(TIFFWriteRawStrip(file.get(), i, strip.data(), static_cast<tmsize_t>(strip.size())) >= 0);
    }
    file.check(TIFFFlush(file.get()) != 0);
  }
  return bytes;
}

}  // namespace tristim
