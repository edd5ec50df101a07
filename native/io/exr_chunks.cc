#include "io/exr_chunks.h"

#include <ImfHeader.h>
#include <ImfMultiPartInputFile.h>
#include <ImfPartType.h>
#include <ImfTileDescription.h>
#include <ImfVersion.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "core/parallel.h"
#include "core/task.h"
#include "io/exr_blocks.h"

namespace tristim {
namespace {

// Every chunk takes at least an offset, a row number and a size.
constexpr uint64_t kLeastChunkBytes = 16;

int levelCount(uint64_t size, Imf::LevelRoundingMode rounding) {
  return static_cast<int>(std::bit_width(rounding == Imf::ROUND_UP ? std::bit_ceil(size) : size));
}

uint64_t sizeAtLevel(uint64_t size, int level, Imf::LevelRoundingMode rounding) {
  const uint64_t extra = rounding == Imf::ROUND_UP ? (uint64_t{1} << level) - 1 : 0;
  return std::max<uint64_t>((size + extra) >> level, 1);
}

std::vector<std::pair<int, int>> listLevels(const Imf::TileDescription& tiles, uint64_t width, uint64_t height) {
  std::vector<std::pair<int, int>> levels;
  if (tiles.mode == Imf::RIPMAP_LEVELS) {
    for (int y = 0; y < levelCount(height, tiles.roundingMode); ++y) {
      for (int x = 0; x < levelCount(width, tiles.roundingMode); ++x) levels.emplace_back(x, y);
    }
    return levels;
  }
  const int count = tiles.mode == Imf::MIPMAP_LEVELS ? levelCount(std::max(width, height), tiles.roundingMode) : 1;
  for (int level = 0; level < count; ++level) levels.emplace_back(level, level);
  return levels;
}

[[noreturn]] void throwUnwritable() {
  throw Error("ERR_FILE_ACCESS", "the output could not be written: " + std::generic_category().message(errno));
}

}  // namespace

bool isDeep(const Imf::Header& header) { return header.hasType() && Imf::isDeepData(header.type()); }

bool isTiled(const Imf::Header& header) {
  return header.hasType() ? Imf::isTiled(header.type()) : header.hasTileDescription();
}

std::vector<ExrChunk> listChunks(const Imf::Header& header, uint64_t most) {
  if (header.hasType() && !Imf::isSupportedType(header.type()))
    throwUnsupported("it has a part of the unknown type " + header.type());
  const Imath::Box2i& window = header.dataWindow();
  const uint64_t width = window.size().x + 1, height = window.size().y + 1;
  const bool tiled = isTiled(header);
  const Imf::TileDescription tiles =
      tiled ? header.tileDescription() : Imf::TileDescription(width, rowsPerBlock(header.compression()));
  std::vector<ExrChunk> chunks;
  for (const auto& [levelX, levelY] : listLevels(tiles, width, height)) {
    const uint64_t columns = sizeAtLevel(width, levelX, tiles.roundingMode);
    const uint64_t rows = sizeAtLevel(height, levelY, tiles.roundingMode);
    if (chunks.size() + chunkCount(columns, tiles.xSize) * chunkCount(rows, tiles.ySize) > most) throwTruncated();
    const auto point = [&](uint64_t x, uint64_t y) {
      return window.min +
             Imath::V2i(static_cast<int>(std::min(x, columns - 1)), static_cast<int>(std::min(y, rows - 1)));
    };
    for (uint64_t y = 0; y < rows; y += tiles.ySize) {
      for (uint64_t x = 0; x < columns; x += tiles.xSize) {
        const Imath::Box2i box(point(x, y), point(x + tiles.xSize - 1, y + tiles.ySize - 1));
        const std::array tile{static_cast<int>(x / tiles.xSize), static_cast<int>(y / tiles.ySize), levelX, levelY};
        chunks.push_back({box, tiled ? tile : std::array{box.min.y, 0, 0, 0}});
      }
    }
  }
  return chunks;
}

ExrChunkSource::ExrChunkSource(Source& source, const ExrOpening& opening, const Imf::MultiPartInputFile& file)
    : source_(source), isMultiPart_(Imf::isMultiPart(opening.version)) {
  uint64_t position = opening.end;
  bool hasGaps = false;
  for (int i = 0; i < file.parts(); ++i) {
    const Imf::Header& header = file.header(i);
    Part part{isDeep(header), isTiled(header), listChunks(header, (source.size() - position) / kLeastChunkBytes), {}};
    part.offsets.resize(part.chunks.size());
    source.read(position, part.offsets.data(), part.offsets.size() * sizeof(uint64_t));
    position += part.offsets.size() * sizeof(uint64_t);
    hasGaps = hasGaps || std::ranges::count(part.offsets, 0) > 0;
    parts_.push_back(std::move(part));
  }
  if (hasGaps) rebuildOffsets(position);
}

// A writer fills in the offset tables last, so an interrupted one may have left all of the pixels and no tables.
void ExrChunkSource::rebuildOffsets(uint64_t first) {
  std::map<std::pair<size_t, std::array<int, 4>>, uint64_t*> slots;
  for (size_t p = 0; p < parts_.size(); ++p) {
    for (size_t i = 0; i < parts_[p].chunks.size(); ++i)
      slots[{p, parts_[p].chunks[i].address}] = &parts_[p].offsets[i];
  }
  for (uint64_t offset = first; !slots.empty();) {
    throwIfCancelled();
    const Found found = chunkAt(offset);
    const auto slot = slots.extract({found.part, found.address});
    if (!slot) throwDamaged("a block of pixels is out of place");
    *slot.mapped() = offset;
    offset = found.body + found.bodyBytes;
  }
}

ExrChunkSource::Found ExrChunkSource::chunkAt(uint64_t offset) const {
  const auto next = [&]<class Number>(Number number) {
    source_.read(offset, &number, sizeof number);
    offset += sizeof number;
    return number;
  };
  Found found;
  if (isMultiPart_) found.part = next(uint32_t{});
  if (found.part >= parts_.size()) throwDamaged("a block of pixels belongs to no part");
  const Part& part = parts_[found.part];
  for (size_t i = 0; i < (part.isTiled ? 4 : 1); ++i) found.address[i] = next(int32_t{});
  found.body = offset;
  uint64_t dataBytes = 0;
  if (part.isDeep) {
    // A deep chunk states three sizes: the packed sample count table, the packed samples and the unpacked samples.
    const auto sizes = next(std::array<uint64_t, 3>{});
    dataBytes = std::min(sizes[0], source_.size()) + std::min(sizes[1], source_.size());
  } else {
    dataBytes = next(uint32_t{});
  }
  if (dataBytes > source_.size() - offset) throwTruncated();
  found.bodyBytes = offset - found.body + dataBytes;
  return found;
}

ByteSpan ExrChunkSource::read(size_t part, size_t index, Scratch& scratch) const {
  const Found found = chunkAt(parts_[part].offsets[index]);
  if (found.part != part || found.address != parts_[part].chunks[index].address)
    throwDamaged("a block of pixels is out of place");
  uint8_t* body = scratch.bytes(found.bodyBytes);
  source_.read(found.body, body, found.bodyBytes);
  return {body, found.bodyBytes};
}

ExrChunkSink::ExrChunkSink(const std::string& utf8Path, int version, std::vector<Part> parts)
    : parts_(std::move(parts)) {
  const std::filesystem::path path(std::u8string(utf8Path.begin(), utf8Path.end()));
  // The file is opened without truncation, because ext4 flushes a truncated file when it is closed.
  if (file_.open(path, std::ios::in | std::ios::out | std::ios::binary) == nullptr) throwUnwritable();
  Bytes opening;
  appendNumber<int32_t>(opening, Imf::MAGIC);
  appendNumber<int32_t>(opening, version);
  for (const Part& part : parts_) {
    append(opening, part.header);
    opening.push_back(0);
    offsets_.emplace_back(part.chunks.size());
  }
  if (parts_.size() > 1) opening.push_back(0);
  write(opening);
  tablesStart_ = position_;
  writeOffsets();
}

void ExrChunkSink::beginChunk(size_t index, Piece& piece) const {
  const Part& part = parts_[piece.part];
  piece.starts.emplace_back(index, piece.bytes.size());
  if (parts_.size() > 1) appendNumber<uint32_t>(piece.bytes, piece.part);
  for (size_t i = 0; i < (part.isTiled ? 4 : 1); ++i) appendNumber<int32_t>(piece.bytes, part.chunks[index].address[i]);
}

void ExrChunkSink::put(size_t number, Piece piece) {
  std::unique_lock lock(mutex_);
  waiting_.emplace(number, std::move(piece));
  // One thread writes whatever is ready, and the others go back to work.
  if (std::exchange(isWriting_, true)) return;
  for (; waiting_.contains(next_); ++next_) {
    const Piece ready = std::move(waiting_.extract(next_).mapped());
    lock.unlock();
    for (const auto& [index, start] : ready.starts) offsets_[ready.part][index] = position_ + start;
    write(ready.bytes);
    lock.lock();
  }
  isWriting_ = false;
}

void ExrChunkSink::finish() {
  if (file_.pubseekpos(static_cast<std::streamoff>(tablesStart_)) < 0) throwUnwritable();
  writeOffsets();
  if (file_.close() == nullptr) throwUnwritable();
}

void ExrChunkSink::writeOffsets() {
  for (const std::vector<uint64_t>& table : offsets_)
    write({reinterpret_cast<const uint8_t*>(table.data()), table.size() * sizeof(uint64_t)});
}

void ExrChunkSink::write(ByteSpan bytes) {
  const auto count = static_cast<std::streamsize>(bytes.size());
  if (file_.sputn(reinterpret_cast<const char*>(bytes.data()), count) != count) throwUnwritable();
  position_ += bytes.size();
}

}  // namespace tristim
