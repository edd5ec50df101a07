#include <array>
#include <string_view>

#include "io/heif.h"

namespace tristim {
namespace {

constexpr uint64_t kLargestFile = uint64_t{1} << 30;
constexpr size_t kLargestMetadata = size_t{16} << 20;

Bytes readWhole(Source& source) {
  if (source.size() > kLargestFile) throw Error("ERR_LIMIT", "a HEIC or AVIF file may be at most 1 GB");
  return source.slice(0, source.size());
}

}  // namespace

HeifFile::HeifFile(Source& source)
    : heif_(heif::library()),
      bytes_(readWhole(source)),
      context_(heif_.createContext(), heif_.freeContext),
      picture_(nullptr, heif_.releaseHandle) {
  if (!context_) throw std::bad_alloc();
  heif::check(heif_.readMemory(context_.get(), bytes_.data(), bytes_.size(), nullptr));
  heif::Handle* handle = nullptr;
  heif::check(heif_.primaryHandle(context_.get(), &handle));
  picture_.reset(handle);
}

size_t HeifFile::pictureCount() const { return heif_.countPictures(context_.get()); }

Bytes HeifFile::metadata(const char* type, const char* contentType) const {
  std::array<heif::ItemId, 16> ids{};
  const int count = heif_.listMetadata(picture(), type, ids.data(), ids.size());
  for (const heif::ItemId id : std::span(ids).first(count)) {
    const char* found = heif_.metadataContentType(picture(), id);
    if (contentType != nullptr && (found == nullptr || std::string_view(found) != contentType)) continue;
    const size_t size = heif_.metadataSize(picture(), id);
    if (size > kLargestMetadata) throw Error("ERR_LIMIT", "a block of it is over the limit of 16 MB");
    Bytes bytes(size);
    if (size > 0) heif::check(heif_.copyMetadata(picture(), id, bytes.data()));
    return bytes;
  }
  return {};
}

}  // namespace tristim
