#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

namespace tristim {

// Bytes that can be opened by a path, though they are in no folder. OpenColorIO 2.1 reads LUTs from paths only.
class MemoryFile {
 public:
  // Null where the system has no such files, which is everywhere but Linux.
  static std::shared_ptr<const MemoryFile> create(std::span<const uint8_t> bytes);

  explicit MemoryFile(int descriptor) : descriptor_(descriptor) {}
  ~MemoryFile();
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;

  std::string path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

 private:
  int descriptor_;
};

}  // namespace tristim
