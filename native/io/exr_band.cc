#include "io/exr_band.h"

#include <ImfFloatAttribute.h>
#include <ImfFrameBuffer.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfOutputFile.h>
#include <ImfTiledInputPart.h>
#include <ImfTiledOutputFile.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "io/encoder.h"
#include "kernels/io/codec_rows.h"

namespace tristim {
namespace {

constexpr size_t kSizeBytes = sizeof(uint32_t);

bool isSubsampled(const Imf::ChannelList& channels) {
  for (auto entry = channels.begin(); entry != channels.end(); ++entry) {
    if (entry.channel().xSampling != 1 || entry.channel().ySampling != 1) return true;
  }
  return false;
}

// Returns true if we pack this part ourselves, with libdeflate and SIMD. OpenEXR uses zlib and scalar loops.
bool hasOwnCodec(const Imf::Header& header) {
  const Imf::Compression method = header.compression();
  return (method == Imf::NO_COMPRESSION || method == Imf::ZIPS_COMPRESSION || method == Imf::ZIP_COMPRESSION) &&
         !isSubsampled(header.channels());
}

Bytes withSize(ByteSpan data) {
  Bytes body;
  body.reserve(kSizeBytes + data.size());
  appendNumber<uint32_t>(body, data.size());
  append(body, data);
  return body;
}

}  // namespace

void ExrBand::Plane::load(size_t x, size_t y, size_t count, float* to) const {
  if (channel.type == Imf::HALF) return halvesToFloats(at(x, y), to, count);
  std::memcpy(to, at(x, y), count * sizeof(float));
  if (channel.type == Imf::UINT)
    std::transform(to, to + count, to, [](float bits) { return static_cast<float>(std::bit_cast<uint32_t>(bits)); });
}

void ExrBand::Plane::store(size_t x, size_t y, size_t count, const float* from) const {
  if (channel.type == Imf::HALF) return floatsToHalves(from, at(x, y), count);
  std::memcpy(at(x, y), from, count * sizeof(float));
}

void ExrBand::Plane::copyFrom(const Plane& other) const {
  std::array<float, Tile::kCapacity> floats{};
  for (size_t y = 0; y < height; ++y) {
    if (channel.type == other.channel.type) {
      std::memcpy(at(0, y), other.at(0, y), width * sampleBytes());
      continue;
    }
    for (size_t x = 0; x < width; x += floats.size()) {
      const size_t count = std::min(floats.size(), width - x);
      other.load(x, y, count, floats.data());
      store(x, y, count, floats.data());
    }
  }
}

ExrBand::ExrBand(const Imf::ChannelList& channels, const Imath::Box2i& box, Scratch& memory) : box(box) {
  size_t rowBytes = 0;
  for (auto entry = channels.begin(); entry != channels.end(); ++entry) {
    const Imf::Channel& channel = entry.channel();
    const auto width = static_cast<size_t>((box.size().x + 1) / channel.xSampling);
    const auto height = static_cast<size_t>((box.size().y + 1) / channel.ySampling);
    planes.push_back({nullptr, width, height, 0, channel});
    rowBytes += planes.back().width * planes.back().sampleBytes();
  }
  const size_t rows = box.size().y + 1;
  if (rowBytes > INT32_MAX / rows) throw Error("ERR_LIMIT", "a block of its pixels is over the limit of 2 GB");
  uint8_t* next = memory.bytes(rowBytes * rows);
  for (Plane& plane : planes) {
    plane.data = next;
    plane.rowStride = rowBytes;
    next += plane.width * plane.sampleBytes();
  }
}

std::span<uint8_t> ExrBand::rowsOf(const Imath::Box2i& rows) const {
  return {planes[0].at(0, rows.min.y - box.min.y), planes[0].rowStride * (rows.size().y + 1)};
}

Imf::FrameBuffer ExrBand::frameBuffer(const Imf::ChannelList& names) const {
  Imf::FrameBuffer frame;
  auto name = names.begin();
  for (const Plane& plane : planes) {
    const Imf::Channel& channel = plane.channel;
    frame.insert((name++).name(), Imf::Slice::Make(channel.type, plane.data, box, plane.sampleBytes(), plane.rowStride,
                                                   channel.xSampling, channel.ySampling));
  }
  return frame;
}

ExrBand ExrUnpacker::unpack(ExrChunkRange range) {
  const std::vector<ExrChunk>& chunks = chunks_.chunks(part_);
  ExrBand band(header_.channels(), {chunks[range.begin].box.min, chunks[range.end - 1].box.max}, band_);
  if (!hasOwnCodec(header_)) {
    unpackByLibrary(chunks[range.begin], band);
    return band;
  }
  for (size_t i = range.begin; i < range.end; ++i) {
    const std::span<uint8_t> rows = band.rowsOf(chunks[i].box);
    const ByteSpan stored = chunks_.read(part_, i, stored_).subspan(kSizeBytes);
    // A chunk that would not shrink is stored as it is.
    if (stored.size() >= rows.size()) {
      std::memcpy(rows.data(), stored.data(), rows.size());
      continue;
    }
    const std::span inflated(inflated_.bytes(rows.size()), rows.size());
    if (header_.compression() == Imf::NO_COMPRESSION || !inflateExactly(stored, inflated))
      throwDamaged("the block at row " + std::to_string(chunks[i].box.min.y) + " does not unpack");
    undoExrPredictor(inflated.data(), rows.data(), rows.size());
  }
  return band;
}

void ExrUnpacker::unpackByLibrary(const ExrChunk& first, const ExrBand& band) {
  const int part = static_cast<int>(part_);
  if (!file_) file_ = std::make_unique<ExrFile>(source_);
  Imf::MultiPartInputFile& file = *file_->file;
  if (part >= file.parts() || file.header(part).dataWindow() != header_.dataWindow() ||
      (isTiled(file.header(part)) != isTiled(header_)) ||
      (isTiled(header_) && !(file.header(part).tileDescription() == header_.tileDescription()))) {
    throwDamaged("it changed while being read");
  }
  file_->stream.guarded([&] {
    if (isTiled(header_)) {
      Imf::TiledInputPart tiles(file, part);
      tiles.setFrameBuffer(band.frameBuffer(header_.channels()));
      tiles.readTile(first.address[0], first.address[1], first.address[2], first.address[3]);
    } else {
      Imf::InputPart lines(file, part);
      lines.setFrameBuffer(band.frameBuffer(header_.channels()));
      lines.readPixels(band.box.min.y, band.box.max.y);
    }
  });
}

ExrPacker::ExrPacker(const Imf::Header& header, const std::vector<bool>& exact, bool isSmall)
    : deflater_(isSmall ? kSmallLevel : 1) {
  header_.compression() = header.compression();
  if (const auto* level = header.findTypedAttribute<Imf::FloatAttribute>("dwaCompressionLevel")) {
    header_.insert("dwaCompressionLevel", *level);
#if OPENEXR_VERSION_MINOR > 1 || OPENEXR_VERSION_PATCH >= 3 || OPENEXR_VERSION_MAJOR > 3
    header_.dwaCompressionLevel() = level->value();
#endif
  }
  if (isTiled(header)) header_.setTileDescription({header.tileDescription().xSize, header.tileDescription().ySize});
  // Each DWA chunk lists the name suffixes that it treated as colour, and readers follow that list. A channel packed
  // under another suffix is therefore stored losslessly. This suffix keeps the names in the same order.
  size_t index = 0;
  for (auto entry = header.channels().begin(); entry != header.channels().end(); ++entry) {
    const std::string name = std::string(entry.name()) + (exact[index++] ? "\x01" : "");
    if (name.size() > Imf::Name::MAX_LENGTH) throwUnencodable("a channel's name is too long for DWA; use ZIP");
    header_.channels().insert(name, entry.channel());
  }
}

std::vector<Bytes> ExrPacker::pack(const ExrBand& band, std::span<const ExrChunk> chunks) {
  if (!hasOwnCodec(header_)) return packByLibrary(band);
  std::vector<Bytes> bodies;
  for (const ExrChunk& chunk : chunks) {
    const ByteSpan rows = band.rowsOf(chunk.box);
    Bytes zipped;
    if (header_.compression() != Imf::NO_COMPRESSION) {
      uint8_t* predicted = predicted_.bytes(rows.size());
      applyExrPredictor(rows.data(), predicted, rows.size());
      zipped = deflater_.compressQuickly({predicted, rows.size()});
    }
    bodies.push_back(withSize(!zipped.empty() && zipped.size() < rows.size() ? zipped : rows));
  }
  return bodies;
}

// Writes a file that holds only the band, and keeps its chunks.
std::vector<Bytes> ExrPacker::packByLibrary(const ExrBand& band) {
  header_.dataWindow() = band.box;
  ExrMemoryStream stream;
  size_t at = 0;
  try {
    if (header_.hasTileDescription()) {
      Imf::TiledOutputFile file(stream, header_, 0);
      at = stream.bytes.size();
      file.setFrameBuffer(band.frameBuffer(header_.channels()));
      file.writeTile(0, 0);
    } else {
      Imf::OutputFile file(stream, header_, 0);
      at = stream.bytes.size();
      file.setFrameBuffer(band.frameBuffer(header_.channels()));
      file.writePixels(band.box.size().y + 1);
    }
  } catch (const Iex::BaseExc& error) {
    throwUnencodable(error.what());
  }
  const size_t addressBytes = (header_.hasTileDescription() ? 4 : 1) * sizeof(int32_t);
  std::vector<Bytes> bodies;
  for (; at < stream.bytes.size(); at += addressBytes + bodies.back().size()) {
    const uint8_t* size = &stream.bytes[at + addressBytes];
    bodies.emplace_back(size, size + kSizeBytes + littleEndian(size, kSizeBytes));
  }
  return bodies;
}

}  // namespace tristim
