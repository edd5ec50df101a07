// An EXR stores its pixels in chunks, which are blocks of scan lines or tiles. The code here finds the chunks of a
// file, and writes a file from chunks.
#pragma once

#include <ImathBox.h>
#include <ImfForward.h>

#include <array>
#include <cstdint>
#include <fstream>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "io/bands.h"
#include "io/exr_stream.h"

namespace tristim {

struct ExrChunk {
  Imath::Box2i box;
  // A block's first row, or a tile's column, row and two level numbers.
  std::array<int, 4> address{};

  bool isFullSize() const { return address[2] == 0 && address[3] == 0; }
};

bool isDeep(const Imf::Header& header);
bool isTiled(const Imf::Header& header);

// Lists a part's chunks in the order of its offset table. Reports a truncated file if there are more than `most`.
std::vector<ExrChunk> listChunks(const Imf::Header& header, uint64_t most);

// Reads chunks without unpacking them. Any thread may use it.
class ExrChunkSource {
 public:
  ExrChunkSource(Source& source, const ExrOpening& opening, const Imf::MultiPartInputFile& file);

  const std::vector<ExrChunk>& chunks(size_t part) const { return parts_[part].chunks; }
  // Returns what follows the chunk's address: its size, or a deep chunk's three sizes, and then its data.
  ByteSpan read(size_t part, size_t index, Scratch& scratch) const;

 private:
  struct Part {
    bool isDeep, isTiled;
    std::vector<ExrChunk> chunks;
    std::vector<uint64_t> offsets;
  };
  struct Found {
    size_t part = 0;
    std::array<int, 4> address{};
    uint64_t body = 0, bodyBytes = 0;
  };

  Found chunkAt(uint64_t offset) const;
  void rebuildOffsets(uint64_t first);

  Source& source_;
  bool isMultiPart_;
  std::vector<Part> parts_;
};

// Writes a file piece by piece, so that it is never held in memory.
class ExrChunkSink {
 public:
  struct Part {
    // The attributes as they are stored, without the terminating zero byte.
    Bytes header;
    bool isTiled;
    std::vector<ExrChunk> chunks;
  };
  // Some chunks of one part, in the order that they have in the file.
  struct Piece {
    size_t part = 0;
    Bytes bytes;
    // Each pair is a chunk's index in its part and its offset in `bytes`.
    std::vector<std::pair<size_t, size_t>> starts;
  };

  // The file must exist, and be empty.
  ExrChunkSink(const std::string& utf8Path, int version, std::vector<Part> parts);

  const std::vector<ExrChunk>& chunks(size_t part) const { return parts_[part].chunks; }
  // Appends a chunk's address to the piece. The caller must append its size and data next.
  void beginChunk(size_t index, Piece& piece) const;
  // Pieces may come from any thread in any order. They are written in order of `number`, which starts at 0.
  void put(size_t number, Piece piece);
  void finish();

 private:
  void write(ByteSpan bytes);
  void writeOffsets();

  std::filebuf file_;
  std::vector<Part> parts_;
  std::vector<std::vector<uint64_t>> offsets_;
  uint64_t position_ = 0, tablesStart_ = 0;
  std::mutex mutex_;
  std::map<size_t, Piece> waiting_;
  size_t next_ = 0;
  bool isWriting_ = false;
};

}  // namespace tristim
