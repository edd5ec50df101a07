// Some rows or one tile of an EXR part, with every channel in the type that it is stored in.
#pragma once

#include <ImfChannelList.h>
#include <ImfHeader.h>

#include <memory>
#include <span>
#include <vector>

#include "io/deflate.h"
#include "io/exr_chunks.h"

namespace tristim {

class ExrBand {
 public:
  struct Plane {
    uint8_t* data;
    size_t width, height, rowStride;
    Imf::Channel channel;

    size_t sampleBytes() const { return channel.type == Imf::HALF ? 2 : 4; }
    uint8_t* at(size_t x, size_t y) const { return data + y * rowStride + x * sampleBytes(); }
    void load(size_t x, size_t y, size_t count, float* to) const;
    // The plane must hold halves or floats.
    void store(size_t x, size_t y, size_t count, const float* from) const;
    void copyFrom(const Plane& other) const;
  };

  // Unless a channel is subsampled, the memory has the layout of an unpacked chunk: each row holds its channels one
  // after another.
  ExrBand(const Imf::ChannelList& channels, const Imath::Box2i& box, Scratch& memory);

  // Returns the bytes of the given rows. No channel may be subsampled.
  std::span<uint8_t> rowsOf(const Imath::Box2i& rows) const;
  Imf::FrameBuffer frameBuffer(const Imf::ChannelList& names) const;

  Imath::Box2i box;
  // The planes are sorted by channel name.
  std::vector<Plane> planes;
};

// A run of a part's chunks that is unpacked as one band.
struct ExrChunkRange {
  size_t begin, end;
};

// Unpacks the bands of one part. Each thread needs its own.
class ExrUnpacker {
 public:
  ExrUnpacker(Source& source, const ExrChunkSource& chunks, size_t part, const Imf::Header& header)
      : source_(source), chunks_(chunks), part_(part), header_(header) {}

  // The returned band is valid until the next call.
  ExrBand unpack(ExrChunkRange range);

 private:
  void unpackByLibrary(const ExrChunk& first, const ExrBand& band);

  Source& source_;
  const ExrChunkSource& chunks_;
  size_t part_;
  const Imf::Header& header_;
  std::unique_ptr<ExrFile> file_;
  Scratch stored_, inflated_, band_;
};

// Packs the bands of one part. Each thread needs its own.
class ExrPacker {
 public:
  // DWA stores the channels marked in `exact` losslessly. It tells channels apart only by type and name suffix, so
  // channels that share both must have the same mark.
  ExrPacker(const Imf::Header& header, const std::vector<bool>& exact, bool isSmall);

  // Returns each chunk's size and data.
  std::vector<Bytes> pack(const ExrBand& band, std::span<const ExrChunk> chunks);

 private:
  std::vector<Bytes> packByLibrary(const ExrBand& band);

  // This header has only the attributes that packing depends on.
  Imf::Header header_;
  Scratch predicted_;
  Deflater deflater_;
};

}  // namespace tristim
