#include <algorithm>
#include <array>
#include <cstring>

#include "core/parallel.h"
#include "io/bands.h"
#include "io/decoder.h"
#include "io/tiff_file.h"
#include "io/tiff_samples.h"
#include "pixels/convert.h"

namespace tristim {
namespace {

constexpr size_t kMostTiffSamples = 16;

// Strips and tiles are both blocks: a strip is as wide as the image.
struct TiffLayout {
  explicit TiffLayout(const TiffFile& file)
      : width(file.field<uint32_t>(TIFFTAG_IMAGEWIDTH)),
        height(file.field<uint32_t>(TIFFTAG_IMAGELENGTH)),
        type{file.field<uint16_t>(TIFFTAG_BITSPERSAMPLE), file.field<uint16_t>(TIFFTAG_SAMPLEFORMAT)},
        samples(file.field<uint16_t>(TIFFTAG_SAMPLESPERPIXEL)),
        photometric(file.field<uint16_t>(TIFFTAG_PHOTOMETRIC, samples < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB)),
        planar(samples > 1 && file.field<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE),
        tiled(TIFFIsTiled(file.get()) != 0),
        blockWidth(tiled ? file.field<uint32_t>(TIFFTAG_TILEWIDTH) : width),
        blockHeight(tiled ? file.field<uint32_t>(TIFFTAG_TILELENGTH)
                          : std::min<size_t>(file.field<uint32_t>(TIFFTAG_ROWSPERSTRIP), height)) {
    if (photometric == PHOTOMETRIC_YCBCR && !planar && file.field<uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_JPEG) {
      file.check(TIFFSetField(file.get(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB) != 0);
      photometric = PHOTOMETRIC_RGB;
    }
  }

  bool operator==(const TiffLayout&) const = default;
  size_t samplesInBlock() const { return planar ? 1 : samples; }
  size_t blockRowBytes() const { return (blockWidth * samplesInBlock() * type.bits + 7) / 8; }

  size_t width, height;
  TiffSampleType type;
  size_t samples;
  uint16_t photometric;
  bool planar, tiled;
  size_t blockWidth, blockHeight;
};

// Camera raw files are TIFFs too, but their first image is only a preview.
bool isCameraRaw(const TiffFile& file, Source& source) {
  char mark[3] = {};
  source.readSome(8, mark, sizeof mark);
  const uint8_t* dngVersion = nullptr;
  uint16_t children = 0;
  const uint64_t* offsets = nullptr;
  TIFFGetField(file.get(), TIFFTAG_SUBIFD, &children, &offsets);
  return std::memcmp(mark, "CR\2", 3) == 0 || TIFFGetField(file.get(), TIFFTAG_DNGVERSION, &dngVersion) != 0 ||
         (children > 0 && (file.field<uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0);
}

size_t colorSamplesOf(const TiffLayout& layout, const TiffFile& file) {
  switch (layout.photometric) {
    case PHOTOMETRIC_MINISBLACK:
    case PHOTOMETRIC_MINISWHITE:
    case PHOTOMETRIC_PALETTE: return 1;
    case PHOTOMETRIC_RGB:
    case PHOTOMETRIC_YCBCR: return 3;
    case PHOTOMETRIC_SEPARATED:
      if (file.field<uint16_t>(TIFFTAG_INKSET, INKSET_CMYK) == INKSET_CMYK) return 4;
      [[fallthrough]];
    default: throwUnsupported("this TIFF is not grey, indexed, RGB, YCbCr or CMYK; save it as RGB");
  }
}

struct TiffWorker {
  std::unique_ptr<TiffFile> file;
  Scratch block, row;
};

class TiffDecoder final : public Decoder {
 public:
  explicit TiffDecoder(Source& source) : source_(source), file_(source), layout_(file_) {
    if (isCameraRaw(file_, source)) throwUnsupported("a camera's raw file cannot be read; develop it to TIFF or EXR");
    colorSamples_ = colorSamplesOf(layout_, file_);
    if (layout_.samples < colorSamples_) throwDamaged("it has too few samples a pixel");
    if (layout_.blockWidth == 0 || layout_.blockHeight == 0) throwDamaged("its strips or tiles have no size");
    if (!layout_.type.isReadable() || layout_.samples > kMostTiffSamples) {
      throwUnsupported("a TIFF with " + std::to_string(layout_.samples) + " channels of this " +
                       std::to_string(layout_.type.bits) +
                       "-bit type cannot be read; save it with 8-bit, 16-bit or float RGB");
    }
    header_.width = layout_.width;
    header_.height = layout_.height;
    header_.working = {layout_.blockWidth, layout_.blockHeight};
    header_.depth = layout_.type.depth();
    header_.cmyk = colorSamples_ == 4;
    header_.channels = colorSamples_;
    header_.orientation = std::clamp<int>(file_.field<uint16_t>(TIFFTAG_ORIENTATION), 1, 8);
    if (layout_.photometric == PHOTOMETRIC_PALETTE) readPalette();
    if (layout_.photometric == PHOTOMETRIC_YCBCR) header_.depth = Depth::kUint8;
    readAlpha();
    uint32_t length = 0;
    const uint8_t* profile = nullptr;
    if (TIFFGetField(file_.get(), TIFFTAG_ICCPROFILE, &length, &profile) != 0) {
      header_.icc.assign(profile, profile + length);
    }
  }

  void decode(const MutableImageView& target) override {
    if (layout_.photometric == PHOTOMETRIC_YCBCR) return decodeYCbCr(target);
    const size_t across = chunkCount(layout_.width, layout_.blockWidth);
    const size_t blocks = across * chunkCount(layout_.height, layout_.blockHeight);
    std::vector<TiffWorker> workers(workerCount());
    parallelFor(blocks, kPixelGrain / (layout_.blockWidth * layout_.blockHeight), [&](const Chunk& chunk) {
      TiffWorker& worker = workers[chunk.worker];
      if (!worker.file) {
        worker.file = std::make_unique<TiffFile>(source_);
        if (TiffLayout(*worker.file) != layout_) throwDamaged("it changed while being read");
      }
      for (size_t i = chunk.begin; i < chunk.end; ++i) {
        const size_t top = i / across * layout_.blockHeight;
        const MutableImageView rows = target.rows(top, std::min(layout_.blockHeight, target.height - top));
        for (size_t plane = 0; plane < (layout_.planar ? wantedSamples() : 1); ++plane) {
          decodeBlock(worker, plane * blocks + i, plane, i % across * layout_.blockWidth, rows);
        }
      }
    });
  }

 private:
  size_t wantedSamples() const { return colorSamples_ + (hasAlpha_ ? 1 : 0); }

  void readPalette() {
    std::array<const uint16_t*, 3> maps{};
    if (layout_.type.depth() == Depth::kFloat32 ||
        TIFFGetField(file_.get(), TIFFTAG_COLORMAP, &maps[0], &maps[1], &maps[2]) == 0) {
      throwDamaged("it has no usable palette");
    }
    const size_t size = size_t{1} << layout_.type.bits;
    // Some writers put 8-bit values in these 16-bit fields.
    const bool wide = std::any_of(maps.begin(), maps.end(),
                                  [&](const uint16_t* map) { return *std::max_element(map, map + size) > 255; });
    for (size_t i = 0; i < 3 * size; ++i) palette_.push_back(maps[i % 3][i / 3] >> (wide ? 8 : 0));
    header_.channels = 3;
    header_.depth = Depth::kUint8;
  }

  void readAlpha() {
    if (layout_.samples == colorSamples_) return;
    uint16_t count = 0;
    const uint16_t* kinds = nullptr;
    TIFFGetField(file_.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds);
    const uint16_t kind = count > 0 ? kinds[0] : EXTRASAMPLE_UNSPECIFIED;
    // A single unspecified extra sample counts as alpha, because writers such as OpenCV do not label it.
    if (kind == EXTRASAMPLE_UNSPECIFIED && layout_.samples > colorSamples_ + 1) return;
    if (header_.cmyk || layout_.photometric == PHOTOMETRIC_YCBCR) {
      header_.warnings.emplace_back("its alpha was dropped: only grey, indexed and RGB TIFFs are read with alpha");
      return;
    }
    hasAlpha_ = true;
    ++header_.channels;
    header_.premultiplied = kind == EXTRASAMPLE_ASSOCALPHA;
  }

  void decodeBlock(TiffWorker& worker, size_t index, size_t plane, size_t left, const MutableImageView& rows) const {
    const size_t stride = layout_.blockRowBytes();
    const auto bytes = static_cast<tmsize_t>(stride * (layout_.tiled ? layout_.blockHeight : rows.height));
    const bool direct = !layout_.tiled && palette_.empty() && layout_.type.isNative() && stride == rows.rowBytes() &&
                        layout_.photometric != PHOTOMETRIC_MINISWHITE;
    uint8_t* block = direct ? rows.data : worker.block.bytes(bytes);
    const auto read = layout_.tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
    worker.file->check(read(worker.file->get(), index, block, bytes) == bytes);
    if (direct) return;

    const size_t columns = std::min(layout_.blockWidth, rows.width - left);
    for (size_t y = 0; y < rows.height; ++y) {
      const MutableImageView run{rows.rows(y, 1).data + left * rows.pixelBytes(), columns, 1, rows.channels,
                                 rows.depth};
      if (palette_.empty())
        placeSamples(block + y * stride, plane, run, worker.row);
      else
        placeIndexed(block + y * stride, plane, run);
    }
  }

  void placeSamples(const uint8_t* stored, size_t plane, const MutableImageView& run, Scratch& scratch) const {
    const size_t step = layout_.samplesInBlock();
    const bool interleavedAlike = step == run.channels;
    uint8_t* expanded = interleavedAlike ? run.data : scratch.bytes(run.width * step * sampleBytes(run.depth));
    layout_.type.expand(stored, run.width * step, expanded);
    withSampleType(run.depth, [&]<class Sample>(Sample /*zero*/) {
      const auto* from = reinterpret_cast<const Sample*>(expanded);
      Sample* to = run.samples<Sample>() + plane;
      for (size_t c = 0; !interleavedAlike && c < std::min(step, run.channels); ++c) {
        for (size_t x = 0; x < run.width; ++x) to[x * run.channels + c] = from[x * step + c];
      }
      if (layout_.photometric != PHOTOMETRIC_MINISWHITE || plane > 0) return;
      const auto white = static_cast<Sample>(whiteOf(run.depth));
      for (size_t x = 0; x < run.width; ++x) to[x * run.channels] = white - to[x * run.channels];
    });
  }

  void placeIndexed(const uint8_t* stored, size_t plane, const MutableImageView& run) const {
    const size_t step = layout_.samplesInBlock();
    const size_t largest = palette_.size() / 3 - 1;
    for (size_t x = 0; x < run.width; ++x) {
      uint8_t* pixel = run.data + x * run.channels;
      for (size_t c = 0; c < std::min(step, wantedSamples()); ++c) {
        const size_t value = tiffInteger(stored, x * step + c, layout_.type.bits);
        if (plane + c == 0)
          std::memcpy(pixel, &palette_[3 * value], 3);
        else
          pixel[3] = (value * 255 + largest / 2) / largest;
      }
    }
  }

  // YCbCr without JPEG compression is rare, so it is left to libtiff's general reader.
  void decodeYCbCr(const MutableImageView& target) const {
    Scratch scratch;
    const MutableImageView rgba = scratch.image(target.width, target.height, 4, Depth::kUint8);
    file_.check(TIFFReadRGBAImageOriented(file_.get(), target.width, target.height, rgba.samples<uint32_t>(),
                                          header_.orientation, 1) != 0);
    convertImage(rgba, target);
  }

  Source& source_;
  TiffFile file_;
  TiffLayout layout_;
  size_t colorSamples_ = 0;
  bool hasAlpha_ = false;
  Bytes palette_;
};

}  // namespace

std::unique_ptr<Decoder> openTiff(Source& source, const DecodeRequest& /*request*/) {
  return std::make_unique<TiffDecoder>(source);
}

}  // namespace tristim
