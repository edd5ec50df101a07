#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

namespace tristim {

// An in-memory file that can be opened by a path. OpenColorIO 2.1 reads LUTs only from paths.
class MemoryFile {
 public:
  // Returns null if the system has no such files. Only Linux has them.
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
