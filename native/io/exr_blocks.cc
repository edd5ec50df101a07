#include "io/exr_blocks.h"

#include <ImfChannelList.h>
#include <ImfHeader.h>
#include <ImfInputPart.h>

#include <cstring>

#include "io/deflate.h"
#include "kernels/io/codec_rows.h"
#include "kernels/pixels/tile_io.h"

namespace tristim {
namespace {

// A block holds its rows in order, and each row holds its channels one after another, sorted by name.
struct RowLayout {
  struct Plane {
    size_t offset = 0;
    // This is 0 if the channel is absent.
    size_t sampleBytes = 0;
  };

  RowLayout(const Imf::ChannelList& channels, const std::vector<std::string>& names, size_t width) {
    for (auto channel = channels.begin(); channel != channels.end(); ++channel) {
      const size_t size = channel.channel().type == Imf::HALF ? 2 : 4;
      for (size_t c = 0; c < names.size(); ++c) {
        if (names[c] == channel.name()) planes[c] = {bytes, size};
      }
      bytes += size * width;
    }
  }

  Plane planes[4];
  size_t bytes = 0;
};

void interleave(const uint8_t* stored, const RowLayout& layout, const MutableImageView& row, Tile& tile) {
  for (size_t x = 0; x < row.width; x += Tile::kCapacity) {
    tile.count = std::min(Tile::kCapacity, row.width - x);
    for (size_t c = 0; c < row.channels; ++c) {
      const auto [offset, size] = layout.planes[c];
      float* plane = tile.plane[c];
      if (size == 2) halvesToFloats(stored + offset + x * size, plane, tile.count);
      if (size == 4) std::memcpy(plane, stored + offset + x * size, tile.count * size);
      if (size == 0) std::fill_n(plane, tile.count, 0.F);
    }
    float* to = row.samples<float>() + x * row.channels;
    if (row.channels >= 3) {
      storeTile(tile, row, x);
    } else if (row.channels == 1) {
      std::copy_n(tile.plane[0], tile.count, to);
    } else {
      for (size_t i = 0; i < tile.count; ++i) {
        to[2 * i] = tile.plane[0][i];
        to[2 * i + 1] = tile.plane[1][i];
      }
    }
  }
}

}  // namespace

size_t rowsPerBlock(Imf::Compression compression) {
  // OpenEXR 3.4 added this method, and older versions have no name for it.
  constexpr int kHtj2k32 = 11;
  if (static_cast<int>(compression) == kHtj2k32) return 32;
  switch (compression) {
    case Imf::NO_COMPRESSION:
    case Imf::RLE_COMPRESSION:
    case Imf::ZIPS_COMPRESSION: return 1;
    case Imf::ZIP_COMPRESSION:
    case Imf::PXR24_COMPRESSION: return 16;
    case Imf::PIZ_COMPRESSION:
    case Imf::B44_COMPRESSION:
    case Imf::B44A_COMPRESSION:
    case Imf::DWAA_COMPRESSION: return 32;
    default: return 256;
  }
}

bool ExrBlockReader::canRead(const Imf::Header& header) {
  for (auto entry = header.channels().begin(); entry != header.channels().end(); ++entry) {
    const Imf::Channel& channel = entry.channel();
    if (channel.type == Imf::UINT || channel.xSampling != 1 || channel.ySampling != 1) return false;
  }
  const Imf::Compression compression = header.compression();
  return !header.hasTileDescription() && (compression == Imf::ZIP_COMPRESSION || compression == Imf::ZIPS_COMPRESSION ||
                                          compression == Imf::NO_COMPRESSION);
}

const uint8_t* ExrBlockReader::unpack(Imf::InputPart& part, int top, size_t bytes) {
  const char* raw = nullptr;
  int size = 0;
  part.rawPixelData(top, raw, size);
  const ByteSpan stored(reinterpret_cast<const uint8_t*>(raw), std::max(size, 0));
  // A block that would not shrink is stored as it is.
  if (stored.size() >= bytes) return stored.data();
  if (part.header().compression() == Imf::NO_COMPRESSION || !inflateExactly(stored, {inflated_.bytes(bytes), bytes})) {
    throwDamaged("the block at row " + std::to_string(top) + " does not unpack");
  }
  undoExrPredictor(inflated_.bytes(bytes), unpacked_.bytes(bytes), bytes);
  return unpacked_.bytes(bytes);
}

void ExrBlockReader::read(Imf::InputPart& part, const std::vector<std::string>& names, int top,
                          const MutableImageView& band) {
  const RowLayout layout(part.header().channels(), names, band.width);
  const size_t blockRows = rowsPerBlock(part.header().compression());
  Tile tile{};
  for (size_t first = 0; first < band.height; first += blockRows) {
    const size_t rows = std::min(blockRows, band.height - first);
    const uint8_t* block = unpack(part, top + static_cast<int>(first), rows * layout.bytes);
    for (size_t y = 0; y < rows; ++y) interleave(block + y * layout.bytes, layout, band.rows(first + y, 1), tile);
  }
}

}  // namespace tristim
