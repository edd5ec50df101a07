// Bands are compressed separately on our threads, and their blocks are joined under one header and offset table.
#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfOutputFile.h>
#include <ImfStringAttribute.h>

#include <cstring>
#include <map>

#include "core/parallel.h"
#include "io/bands.h"
#include "io/deflate.h"
#include "io/encoder.h"
#include "io/exr_blocks.h"
#include "io/exr_stream.h"
#include "kernels/io/codec_rows.h"
#include "kernels/io/file_color.h"
#include "kernels/pixels/tile_io.h"

namespace tristim {
namespace {

constexpr size_t kExrWriteBandPixels = size_t{64} << 10;
// Each block starts with its first row number and its size.
constexpr size_t kBlockPrefixBytes = 8;

struct Channel {
  const char* name;
  size_t tilePlane;
};

// Returns the channels sorted by name, as a file stores them.
std::vector<Channel> exrChannelsFor(const ImageView& image) {
  std::vector<Channel> channels;
  if (image.hasAlpha()) channels.push_back({"A", 3});
  if (image.channels < 3) channels.push_back({"Y", 0});
  if (image.channels >= 3) channels.insert(channels.end(), {{"B", 2}, {"G", 1}, {"R", 0}});
  return channels;
}

Imf::Compression compressionNamed(const std::string& name) {
  const std::map<std::string, Imf::Compression> known{
      {"none", Imf::NO_COMPRESSION},  {"rle", Imf::RLE_COMPRESSION},   {"zips", Imf::ZIPS_COMPRESSION},
      {"zip", Imf::ZIP_COMPRESSION},  {"piz", Imf::PIZ_COMPRESSION},   {"pxr24", Imf::PXR24_COMPRESSION},
      {"b44", Imf::B44_COMPRESSION},  {"b44a", Imf::B44A_COMPRESSION}, {"dwaa", Imf::DWAA_COMPRESSION},
      {"dwab", Imf::DWAB_COMPRESSION}};
  require(known.contains(name), "unknown EXR compression");
  return known.at(name);
}

class ExrEncoder {
 public:
  ExrEncoder(const ImageView& image, const EncodeSettings& settings)
      : image_(image),
        premultiply_(settings.premultiply && image.hasAlpha()),
        type_(settings.half ? Imf::HALF : Imf::FLOAT),
        sampleBytes_(settings.half ? 2 : 4),
        zipLevel_(settings.isSmall ? kSmallLevel : 1),
        attributes_(settings.attributes),
        channels_(exrChannelsFor(image)),
        header_(static_cast<int>(image.width), static_cast<int>(image.height)) {
    header_.pixelAspectRatio() = settings.pixelAspect;
    header_.compression() = compressionNamed(settings.compression);
    if (!settings.interopId.empty()) header_.insert("colorInteropID", Imf::StringAttribute(settings.interopId));
    for (const Channel& channel : channels_) header_.channels().insert(channel.name, Imf::Channel(type_));
    if (rowBytes() * std::min(blockRows(), image.height) > INT32_MAX) throwUnencodable("its rows are too long for EXR");
  }

  Bytes encode() const {
    const size_t bandRows = rowsPerBand(image_.width, kExrWriteBandPixels, blockRows());
    std::vector<Bytes> pieces(1 + chunkCount(image_.height, bandRows));
    std::vector<Worker> workers;
    while (workers.size() < workerCount()) workers.push_back({{}, {}, Deflater(zipLevel_)});
    const auto compression = header_.compression();
    const bool ours = compression == Imf::NO_COMPRESSION || compression == Imf::ZIPS_COMPRESSION ||
                      compression == Imf::ZIP_COMPRESSION;
    parallelFor(image_.height, bandRows, [&](const Chunk& chunk) {
      Worker& worker = workers[chunk.worker];
      uint8_t* rows = worker.planar.bytes((chunk.end - chunk.begin) * rowBytes());
      for (size_t y = chunk.begin; y < chunk.end; ++y) splitRow(y, rows + (y - chunk.begin) * rowBytes());
      pieces[1 + chunk.index] = ours ? packBlocks(rows, chunk, worker) : packByLibrary(rows, chunk);
    });
    pieces[0] = opening(std::span(pieces).subspan(1));
    return join(pieces);
  }

 private:
  struct Worker {
    Scratch planar, predicted;
    Deflater deflater;
  };

  size_t planeBytes() const { return image_.width * sampleBytes_; }
  size_t rowBytes() const { return planeBytes() * channels_.size(); }
  size_t blockRows() const { return rowsPerBlock(header_.compression()); }

  void splitRow(size_t y, uint8_t* to) const {
    forEachTile(image_.rows(y, 1), 0, image_.width, [&](Tile& tile, size_t x) {
      if (premultiply_) premultiplyTile(tile);
      for (size_t c = 0; c < channels_.size(); ++c) {
        const float* plane = tile.plane[channels_[c].tilePlane];
        uint8_t* samples = to + c * planeBytes() + x * sampleBytes_;
        if (type_ == Imf::HALF)
          floatsToHalves(plane, samples, tile.count);
        else
          std::memcpy(samples, plane, tile.count * sizeof(float));
      }
    });
  }

  Bytes packBlocks(const uint8_t* rows, const Chunk& band, Worker& worker) const {
    Bytes blocks;
    for (size_t y = band.begin; y < band.end; y += blockRows()) {
      ByteSpan block(rows + (y - band.begin) * rowBytes(), std::min(blockRows(), band.end - y) * rowBytes());
      Bytes zipped;
      if (header_.compression() != Imf::NO_COMPRESSION) {
        uint8_t* predicted = worker.predicted.bytes(block.size());
        applyExrPredictor(block.data(), predicted, block.size());
        zipped = worker.deflater.compressQuickly({predicted, block.size()});
        if (zipped.size() < block.size()) block = zipped;
      }
      appendNumber<uint32_t>(blocks, y);
      appendNumber<uint32_t>(blocks, block.size());
      append(blocks, block);
    }
    return blocks;
  }

  // Writes a file whose data window is the band, and keeps its blocks.
  Bytes packByLibrary(const uint8_t* rows, const Chunk& band) const {
    Imf::Header header = header_;
    header.dataWindow().min.y = static_cast<int>(band.begin);
    header.dataWindow().max.y = static_cast<int>(band.end) - 1;
    Imf::FrameBuffer frame;
    for (size_t c = 0; c < channels_.size(); ++c) {
      frame.insert(channels_[c].name,
                   Imf::Slice::Make(type_, rows + c * planeBytes(), header.dataWindow(), sampleBytes_, rowBytes()));
    }
    ExrMemoryStream stream;
    size_t firstBlock = 0;
    {
      Imf::OutputFile file(stream, header, 0);
      firstBlock = stream.bytes.size();
      file.setFrameBuffer(frame);
      file.writePixels(static_cast<int>(band.end - band.begin));
    }
    return {stream.bytes.begin() + static_cast<ptrdiff_t>(firstBlock), stream.bytes.end()};
  }

  Bytes opening(std::span<const Bytes> bands) const {
    ExrMemoryStream stream;
    // These bytes are the magic number and version 2. The long-names flag is set if there are extra attributes.
    stream.write(attributes_.empty() ? "\x76\x2f\x31\x01\x02\0\0\0" : "\x76\x2f\x31\x01\x02\x04\0\0", 8);
    require(attributes_.size() < INT32_MAX, "the attributes must fit in a header");
    if (!attributes_.empty())
      stream.write(reinterpret_cast<const char*>(attributes_.data()), static_cast<int>(attributes_.size()));
    header_.writeTo(stream);
    uint64_t bandStart = stream.bytes.size() + chunkCount(image_.height, blockRows()) * sizeof(uint64_t);
    for (const Bytes& band : bands) {
      for (size_t at = 0; at < band.size(); at += kBlockPrefixBytes + littleEndian(&band[at + 4], 4)) {
        appendNumber<uint64_t>(stream.bytes, bandStart + at);
      }
      bandStart += band.size();
    }
    return std::move(stream.bytes);
  }

  ImageView image_;
  bool premultiply_;
  Imf::PixelType type_;
  size_t sampleBytes_;
  int zipLevel_;
  ByteSpan attributes_;
  std::vector<Channel> channels_;
  Imf::Header header_;
};

}  // namespace

Bytes encodeExr(const ImageView& image, const EncodeSettings& settings) {
  try {
    return ExrEncoder(image, settings).encode();
  } catch (const Iex::BaseExc& error) {
    throwUnencodable(error.what());
  }
}

}  // namespace tristim
