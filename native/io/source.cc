#include "io/source.h"

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <limits>

#include "core/error.h"

namespace tristim {

void throwTruncated() { throw Error("ERR_IMAGE_DECODE", "the file is truncated: it ends before the image does"); }
void throwDamaged(const std::string& detail) {
  throw Error("ERR_IMAGE_DECODE", "the file is damaged (" + detail + ")");
}
void throwUnsupported(const std::string& message) { throw Error("ERR_UNSUPPORTED_FORMAT", message); }

Source::Source(const std::string& utf8Path) {
  file_.open(std::filesystem::path(std::u8string(utf8Path.begin(), utf8Path.end())), std::ios::in | std::ios::binary);
  const std::streamoff end = file_.pubseekoff(0, std::ios::end);
  if (end < 0) throw Error("ERR_FILE_ACCESS", "the file could not be opened");
  size_ = filePosition_ = end;
}

size_t Source::readSome(uint64_t offset, void* to, size_t count) noexcept {
  if (offset >= size_ || count == 0) return 0;
  count = std::min<uint64_t>(count, size_ - offset);
  if (!memory_.empty()) {
    std::memcpy(to, memory_.data() + offset, count);
    return count;
  }
  const std::lock_guard lock(mutex_);
  try {
    if (offset != filePosition_) file_.pubseekpos(static_cast<std::streamoff>(offset));
    const size_t got = file_.sgetn(static_cast<char*>(to), static_cast<std::streamsize>(count));
    filePosition_ = offset + got;
    return got;
  } catch (const std::exception&) {
    filePosition_ = std::numeric_limits<uint64_t>::max();
    return 0;
  }
}

void Source::read(uint64_t offset, void* to, size_t count) {
  if (readSome(offset, to, count) < count) throwTruncated();
}

Bytes Source::slice(uint64_t offset, uint64_t count) {
  if (offset > size_ || count > size_ - offset) throwTruncated();
  Bytes bytes(count);
  read(offset, bytes.data(), count);
  return bytes;
}

}  // namespace tristim
