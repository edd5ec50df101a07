#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfRgbaFile.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "core/library.h"
#include "core/parallel.h"
#include "core/task.h"
#include "io/bands.h"
#include "io/decoder.h"
#include "io/exr_blocks.h"
#include "io/exr_stream.h"
#include "kernels/io/codec_rows.h"

namespace tristim {
namespace {

const Library openexr{"openexr", [] { return std::string(OPENEXR_VERSION_STRING); }};

constexpr size_t kExrReadBandPixels = size_t{64} << 10;

Extent extentOf(const Imath::Box2i& box) {
  return {static_cast<size_t>(int64_t{box.max.x} - box.min.x + 1),
          static_cast<size_t>(int64_t{box.max.y} - box.min.y + 1)};
}

struct ExrReader : ExrFile {
  using ExrFile::ExrFile;

  ExrBlockReader blocks;
  Scratch band;
};

class ExrDecoder final : public Decoder {
 public:
  ExrDecoder(Source& source, const DecodeRequest& request)
      : source_(source), part_(static_cast<int>(request.part)), names_(request.channelNames) {
    ExrOpening opening = readExrOpening(source);
    readers_.resize(workerCount());
    readers_[0] = std::make_unique<ExrReader>(source);
    const Imf::MultiPartInputFile& file = *readers_[0]->file;
    if (opening.headers.size() != static_cast<size_t>(file.parts())) throwDamaged("it changed while being read");
    header_.parts = std::move(opening.headers);
    require(part_ < file.parts() && names_.size() <= 4, "there is no such part, or there are too many channels");
    data_ = file.header(part_).dataWindow();
    display_ = request.wantsDataWindow ? data_ : file.header(part_).displayWindow();
    header_.width = extentOf(display_).width;
    header_.height = extentOf(display_).height;
    header_.working = extentOf(data_);
    header_.channels = names_.size();
    header_.depth = Depth::kFloat32;
    header_.premultiplied = request.lastChannelIsAlpha;
  }

  void decode(const MutableImageView& target) override {
    if (data_ != display_) std::memset(target.data, 0, target.bytes());
    if (!data_.intersects(display_)) return;
    if (names_.size() >= 3 && (names_[1] == "RY" || names_[1].ends_with(".RY"))) {
      decodeLuminanceChroma(target);
      return;
    }
    const Imf::Header& part = readers_[0]->file->header(part_);
    for (const std::string& name : names_) {
      const Imf::Channel* channel = part.channels().findChannel(name);
      if (channel != nullptr && (channel->xSampling != 1 || channel->ySampling != 1)) {
        throwUnsupported("the channel " + name + " is subsampled, which can be read only in a luminance/chroma layer");
      }
    }
    const size_t blockRows =
        part.hasTileDescription() ? part.tileDescription().ySize : rowsPerBlock(part.compression());
    const size_t bandRows = rowsPerBand(header_.working.width, kExrReadBandPixels, blockRows);
    parallelFor(header_.working.height, bandRows, [&](const Chunk& chunk) {
      const int top = data_.min.y + static_cast<int>(chunk.begin);
      const int bottom = data_.min.y + static_cast<int>(chunk.end) - 1;
      if (bottom < display_.min.y || top > display_.max.y) return;
      ExrReader& reader = readerFor(chunk.worker);
      const size_t rows = chunk.end - chunk.begin;
      const MutableImageView band = data_ == display_
                                        ? target.rows(chunk.begin, rows)
                                        : reader.band.image(header_.working.width, rows, target.channels, target.depth);
      reader.stream.guarded([&] { readBand(reader, top, band); });
      if (data_ != display_) place(band, top, target);
    });
  }

 private:
  ExrReader& readerFor(size_t worker) {
    if (!readers_[worker]) readers_[worker] = std::make_unique<ExrReader>(source_);
    const Imf::MultiPartInputFile& file = *readers_[worker]->file;
    if (part_ >= file.parts() || file.header(part_).dataWindow() != data_) throwDamaged("it changed while being read");
    return *readers_[worker];
  }

  void readBand(ExrReader& reader, int top, const MutableImageView& band) const {
    Imf::InputPart part(*reader.file, part_);
    if (ExrBlockReader::canRead(part.header())) return reader.blocks.read(part, names_, top, band);
    Imf::FrameBuffer frame;
    for (size_t c = 0; c < names_.size(); ++c) {
      frame.insert(names_[c], Imf::Slice::Make(Imf::FLOAT, band.samples<float>() + c, Imath::V2i(data_.min.x, top),
                                               static_cast<int64_t>(band.width), static_cast<int64_t>(band.height),
                                               band.pixelBytes(), band.rowBytes()));
    }
    part.setFrameBuffer(frame);
    part.readPixels(top, top + static_cast<int>(band.height) - 1);
  }

  // Takes a band of the data window, and copies the part that lies inside the display window to `target`.
  void place(const ImageView& band, int top, const MutableImageView& target) const {
    const int64_t left = std::max(data_.min.x, display_.min.x);
    const int64_t columns = std::min(data_.max.x, display_.max.x) - left + 1;
    for (size_t i = 0; i < band.height; ++i) {
      const int64_t y = top + static_cast<int64_t>(i);
      if (y < display_.min.y || y > display_.max.y) continue;
      // NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): a band is never empty, so it has memory.
      std::memcpy(target.rows(y - display_.min.y, 1).data + (left - display_.min.x) * band.pixelBytes(),
                  band.rows(i, 1).data + (left - data_.min.x) * band.pixelBytes(), columns * band.pixelBytes());
    }
  }

  void decodeLuminanceChroma(const MutableImageView& target) const {
    if (part_ != 0) throwUnsupported("a luminance/chroma layer can be read only from an EXR's first part");
    const size_t width = header_.working.width;
    const std::string layer = names_[1] == "RY" ? "" : names_[1].substr(0, names_[1].size() - 3);
    ExrStream stream(source_);
    std::vector<Imf::Rgba> halves(width);
    Scratch wide, narrow;
    stream.guarded([&] {
      Imf::RgbaInputFile file(stream, layer, 0);
      stream.forgetReadingAhead();
      if (file.dataWindow() != data_) throwDamaged("it changed while being read");
      file.setFrameBuffer(halves.data() - data_.min.x, 1, 0);
      for (int y = data_.min.y; y <= data_.max.y; ++y) {
        throwIfCancelled();
        file.readPixels(y);
        const MutableImageView row = wide.image(width, 1, 4, Depth::kFloat32);
        halvesToFloats(reinterpret_cast<const uint8_t*>(halves.data()), row.samples<float>(), 4 * width);
        place(convertBand(row, target.channels, target.depth, narrow), y, target);
      }
    });
  }

  Source& source_;
  int part_;
  std::vector<std::string> names_;
  std::vector<std::unique_ptr<ExrReader>> readers_;
  Imath::Box2i data_;
  Imath::Box2i display_;
};

}  // namespace

std::unique_ptr<Decoder> openExr(Source& source, const DecodeRequest& request) {
  return std::make_unique<ExrDecoder>(source, request);
}

}  // namespace tristim
