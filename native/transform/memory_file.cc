#include "transform/memory_file.h"

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace tristim {

#ifdef __linux__

std::shared_ptr<const MemoryFile> MemoryFile::create(std::span<const uint8_t> bytes) {
  const int descriptor = memfd_create("tristim", MFD_CLOEXEC);
  if (descriptor < 0) return nullptr;
  auto file = std::make_shared<const MemoryFile>(descriptor);
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written <= 0) return nullptr;
    bytes = bytes.subspan(static_cast<size_t>(written));
  }
  // A sandbox may have no /proc.
  return access(file->path().c_str(), R_OK) == 0 ? file : nullptr;
}

MemoryFile::~MemoryFile() { close(descriptor_); }

#else

std::shared_ptr<const MemoryFile> MemoryFile::create(std::span<const uint8_t> /*bytes*/) { return nullptr; }

MemoryFile::~MemoryFile() = default;

#endif

}  // namespace tristim
