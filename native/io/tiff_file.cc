#include "io/tiff_file.h"

#include <algorithm>
#include <cstdio>
#include <cstring>

#include "core/library.h"
#include "io/encoder.h"

namespace tristim {
namespace {

const Library libtiff{"libtiff", [] {
                        const std::string banner = TIFFGetVersion();
                        const size_t start = banner.find_first_of("0123456789");
                        return banner.substr(start, banner.find('\n') - start);
                      }};

TiffFile& of(void* handle) { return *static_cast<TiffFile*>(handle); }

}  // namespace

TiffFile::TiffFile(Source& source) : cursor_{&source} {
  open("rm");
  // libtiff ignores a tag that it could not read, but that tag may be the ICC profile.
  check(!cursor_.ranOut);
}

TiffFile::TiffFile(Bytes& bytes, bool bigTiff) : written_(&bytes) { open(bigTiff ? "w8" : "w"); }

void TiffFile::check(bool succeeded) const {
  if (succeeded) return;
  if (written_ != nullptr) throwUnencodable(complaint_);
  cursor_.fail(complaint_);
}

tmsize_t TiffFile::write(const void* from, size_t count) noexcept {
  if (written_ == nullptr) return -1;
  try {
    written_->resize(std::max<uint64_t>(written_->size(), cursor_.position + count));
  } catch (const std::exception&) {
    return -1;
  }
  std::memcpy(written_->data() + cursor_.position, from, count);
  cursor_.position += count;
  return static_cast<tmsize_t>(count);
}

void TiffFile::open(const char* mode) {
  const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                             TIFFOpenOptionsFree);
  if (!options) throw std::bad_alloc();
  // Returning 1 keeps the message from the process-wide handler, which would print it.
  const auto remember = [](TIFF*, void* self, const char*, const char* format, va_list arguments) {
    std::vsnprintf(of(self).complaint_, sizeof complaint_, format, arguments);
    return 1;
  };
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), remember, this);
  TIFFOpenOptionsSetWarningHandlerExtR(
      options.get(), [](TIFF*, void*, const char*, const char*, va_list) { return 1; }, nullptr);

  const auto read = [](thandle_t self, void* to, tmsize_t count) {
    return static_cast<tmsize_t>(of(self).written_ != nullptr ? 0 : of(self).cursor_.read(to, count));
  };
  const auto write = [](thandle_t self, void* from, tmsize_t count) { return of(self).write(from, count); };
  const auto seek = [](thandle_t self, toff_t offset, int whence) -> toff_t {
    uint64_t& position = of(self).cursor_.position;
    if (whence == SEEK_SET) return position = offset;
    return position = offset + (whence == SEEK_CUR ? position : of(self).size());
  };
  const auto close = [](thandle_t) { return 0; };
  const auto size = [](thandle_t self) -> toff_t { return of(self).size(); };
  tiff_.reset(TIFFClientOpenExt("TIFF", mode, this, read, write, seek, close, size, nullptr, nullptr, options.get()));
  check(tiff_ != nullptr);
}

}  // namespace tristim
