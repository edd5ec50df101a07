#pragma once

#include <cstddef>
#include <cstdint>
#include <fstream>
#include <mutex>
#include <span>
#include <string>
#include <vector>

namespace tristim {

using Bytes = std::vector<uint8_t>;
using ByteSpan = std::span<const uint8_t>;

[[noreturn]] void throwTruncated();
[[noreturn]] void throwDamaged(const std::string& detail);
[[noreturn]] void throwUnsupported(const std::string& message);

// An encoded image in a file or in memory, which any thread may read piece by piece. Files are not memory-mapped,
// because the process would crash if one shrank.
class Source {
 public:
  explicit Source(ByteSpan bytes) : memory_(bytes), size_(bytes.size()) {}
  explicit Source(const std::string& utf8Path);

  uint64_t size() const { return size_; }
  // Reads fewer than `count` bytes only at the end of the source or on a disk error.
  size_t readSome(uint64_t offset, void* to, size_t count) noexcept;
  // These two throw if the bytes are not all there.
  void read(uint64_t offset, void* to, size_t count);
  Bytes slice(uint64_t offset, uint64_t count);

 private:
  ByteSpan memory_;
  uint64_t size_ = 0;
  std::mutex mutex_;
  std::filebuf file_;
  uint64_t filePosition_ = 0;
};

// A position in a source, for libraries that read a stream.
struct Cursor {
  Source* source;
  uint64_t position = 0;
  // This is set once a read comes up short. Any later error from the library is then reported as a truncated file.
  bool ranOut = false;

  size_t read(void* to, size_t count) noexcept {
    const size_t got = source->readSome(position, to, count);
    position += got;
    ranOut = ranOut || got < count;
    return got;
  }

  [[noreturn]] void fail(const std::string& detail) const {
    if (ranOut) throwTruncated();
    throwDamaged(detail);
  }
};

inline uint32_t bigEndian(const uint8_t* bytes, size_t count) {
  uint32_t value = 0;
  for (size_t i = 0; i < count; ++i) value = value << 8 | bytes[i];
  return value;
}

inline uint32_t littleEndian(const uint8_t* bytes, size_t count) {
  uint32_t value = 0;
  for (size_t i = count; i-- > 0;) value = value << 8 | bytes[i];
  return value;
}

}  // namespace tristim
