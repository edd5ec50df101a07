#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace tristim {

// Copying tools can give a new file the size and modification time of the old one, but they cannot keep these.
struct FileChange {
  uint64_t fileId;
  // This is when the file or its attributes last changed, in seconds since 1970.
  int64_t time;
};

std::optional<FileChange> lastChangeOf(const std::filesystem::path& path);

}  // namespace tristim
