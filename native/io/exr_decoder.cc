#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfChromaticitiesAttribute.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfInputPart.h>
#include <ImfIntAttribute.h>
#include <ImfMultiPartInputFile.h>
#include <ImfPartType.h>
#include <ImfRgbaFile.h>
#include <ImfStringAttribute.h>
#include <ImfVersion.h>
#include <ImfXdr.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "core/library.h"
#include "core/parallel.h"
#include "core/task.h"
#include "io/bands.h"
#include "io/decoder.h"
#include "io/exr_blocks.h"
#include "kernels/codec_rows.h"

namespace tristim {
namespace {

const Library openexr{"openexr", [] { return std::string(OPENEXR_VERSION_STRING); }};

constexpr size_t kBandPixels = size_t{64} << 10;

class Stream final : public Imf::IStream {
 public:
  explicit Stream(Source& source) : Imf::IStream(""), cursor_{&source} {}

  bool read(char* to, int count) override {
    if (count < 0 || cursor_.read(to, count) < static_cast<size_t>(count)) throw Iex::InputExc("Early end of file.");
    return cursor_.position < cursor_.source->size();
  }
  uint64_t tellg() override { return cursor_.position; }
  void seekg(uint64_t position) override { cursor_.position = position; }

  // Turns what the library throws into our errors.
  template <class Calls>
  void guarded(const Calls& calls) const {
    try {
      calls();
    } catch (const Iex::BaseExc& error) {
      // It begins with the file's name, which we left empty.
      const std::string message = error.what();
      const size_t name = message.rfind("\"\". ");
      cursor_.fail(name == std::string::npos ? message : message.substr(name + 4));
    }
  }

 private:
  Cursor cursor_;
};

// The library allocates whatever size an attribute claims, so this takes the same steps first, and looks.
void checkAttributeSizes(Stream& stream, uint64_t fileSize) {
  const auto number = [&] {
    int value = 0;
    Imf::Xdr::read<Imf::StreamIO>(stream, value);
    return value;
  };
  const auto name = [&] {
    char text[Imf::Name::SIZE + 1] = {};
    Imf::Xdr::read<Imf::StreamIO>(stream, Imf::Name::MAX_LENGTH, text);
    return std::string(text);
  };
  Imf::staticInitialize();
  stream.seekg(4);
  const int version = number();
  for (bool morePartsFollow = true; std::exchange(morePartsFollow, false);) {
    while (!name().empty()) {
      const std::string type = name();
      const int size = number();
      if (size < 0 || stream.tellg() + size > fileSize) throwTruncated();
      if (Imf::Attribute::knownType(type.c_str())) {
        std::unique_ptr<Imf::Attribute>(Imf::Attribute::newAttribute(type.c_str()))
            ->readValueFrom(stream, size, version);
      } else {
        stream.seekg(stream.tellg() + size);
      }
      morePartsFollow = Imf::isMultiPart(version);
    }
  }
}

Extent extentOf(const Imath::Box2i& box) {
  return {static_cast<size_t>(int64_t{box.max.x} - box.min.x + 1),
          static_cast<size_t>(int64_t{box.max.y} - box.min.y + 1)};
}

// Overwrites only the tags that this part has.
void readColorTags(const Imf::Header& part, ColorTags& tags) {
  if (const auto* flag = part.findTypedAttribute<Imf::IntAttribute>("acesImageContainerFlag"))
    tags.isAcesContainer = flag->value() == 1;
  if (const auto* id = part.findTypedAttribute<Imf::StringAttribute>("colorInteropID")) tags.interopId = id->value();
  if (const auto* found = part.findTypedAttribute<Imf::ChromaticitiesAttribute>("chromaticities")) {
    const auto& [red, green, blue, white] = found->value();
    tags.chromaticities = {red.x, red.y, green.x, green.y, blue.x, blue.y, white.x, white.y};
  }
}

// One thread's way into the file.
struct Reader {
  explicit Reader(Source& source) : stream(source) {
    stream.guarded([&] { file = std::make_unique<Imf::MultiPartInputFile>(stream, 0); });
  }

  Stream stream;
  std::unique_ptr<Imf::MultiPartInputFile> file;
  ExrBlockReader blocks;
  Scratch band;
};

class ExrDecoder final : public Decoder {
 public:
  ExrDecoder(Source& source, const DecodeRequest& request)
      : source_(source), part_(static_cast<int>(request.part)), names_(request.channelNames) {
    Stream stream(source);
    stream.guarded([&] { checkAttributeSizes(stream, source.size()); });
    readers_.resize(workerCount());
    readers_[0] = std::make_unique<Reader>(source);
    const Imf::MultiPartInputFile& file = *readers_[0]->file;
    for (int i = 0; i < file.parts(); ++i) {
      const Imf::Header& part = file.header(i);
      header_.parts.push_back({part.hasName() ? part.name() : "", {}, {}});
      if (part.hasType() && !Imf::isImage(part.type())) continue;
      for (auto channel = part.channels().begin(); channel != part.channels().end(); ++channel) {
        header_.parts.back().channels.emplace_back(channel.name());
        if (channel.channel().type == Imf::HALF) header_.parts.back().halves.emplace_back(channel.name());
      }
    }
    require(part_ < file.parts() && names_.size() <= 4, "there is no such part, or there are too many channels");
    data_ = file.header(part_).dataWindow();
    display_ = file.header(part_).displayWindow();
    header_.width = extentOf(display_).width;
    header_.height = extentOf(display_).height;
    header_.working = extentOf(data_);
    header_.channels = names_.size();
    header_.depth = Depth::kFloat32;
    // A part with no tags of its own has those of the first.
    readColorTags(file.header(0), header_.color);
    readColorTags(file.header(part_), header_.color);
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
    const size_t bandRows = rowsPerBand(header_.working.width, kBandPixels, blockRows);
    parallelFor(header_.working.height, bandRows, [&](const Chunk& chunk) {
      const int top = data_.min.y + static_cast<int>(chunk.begin);
      const int bottom = data_.min.y + static_cast<int>(chunk.end) - 1;
      if (bottom < display_.min.y || top > display_.max.y) return;
      Reader& reader = readerFor(chunk.worker);
      const size_t rows = chunk.end - chunk.begin;
      const MutableImageView band = data_ == display_
                                        ? target.rows(chunk.begin, rows)
                                        : reader.band.image(header_.working.width, rows, target.channels, target.depth);
      reader.stream.guarded([&] { readBand(reader, top, band); });
      if (data_ != display_) place(band, top, target);
    });
  }

 private:
  Reader& readerFor(size_t worker) {
    if (!readers_[worker]) readers_[worker] = std::make_unique<Reader>(source_);
    const Imf::MultiPartInputFile& file = *readers_[worker]->file;
    if (part_ >= file.parts() || file.header(part_).dataWindow() != data_) throwDamaged("it changed while being read");
    return *readers_[worker];
  }

  void readBand(Reader& reader, int top, const MutableImageView& band) const {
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

  // Copies what the display window shows of a band of the data window.
  void place(const ImageView& band, int top, const MutableImageView& target) const {
    const int64_t left = std::max(data_.min.x, display_.min.x);
    const int64_t columns = std::min(data_.max.x, display_.max.x) - left + 1;
    for (size_t i = 0; i < band.height; ++i) {
      const int64_t y = top + static_cast<int64_t>(i);
      if (y < display_.min.y || y > display_.max.y) continue;
      std::memcpy(target.rows(y - display_.min.y, 1).data + (left - display_.min.x) * band.pixelBytes(),
                  band.rows(i, 1).data + (left - data_.min.x) * band.pixelBytes(), columns * band.pixelBytes());
    }
  }

  void decodeLuminanceChroma(const MutableImageView& target) const {
    if (part_ != 0) throwUnsupported("a luminance/chroma layer can be read only from an EXR's first part");
    const size_t width = header_.working.width;
    const std::string layer = names_[1] == "RY" ? "" : names_[1].substr(0, names_[1].size() - 3);
    Stream stream(source_);
    std::vector<Imf::Rgba> halves(width);
    Scratch wide, narrow;
    stream.guarded([&] {
      Imf::RgbaInputFile file(stream, layer, 0);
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
  std::vector<std::unique_ptr<Reader>> readers_;
  Imath::Box2i data_;
  Imath::Box2i display_;
};

}  // namespace

std::unique_ptr<Decoder> openExr(Source& source, const DecodeRequest& request) {
  return std::make_unique<ExrDecoder>(source, request);
}

}  // namespace tristim
