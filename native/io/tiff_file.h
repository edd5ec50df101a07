#pragma once

#include <tiffio.h>

#include <memory>
#include <string>

#include "io/source.h"

namespace tristim {

// A libtiff handle with error handlers of its own. One thread may use it at a time.
class TiffFile {
 public:
  explicit TiffFile(Source& source);
  // Opens a file for writing. `bytes` must outlive this object.
  TiffFile(Bytes& bytes, bool bigTiff);
  TiffFile(const TiffFile&) = delete;
  TiffFile& operator=(const TiffFile&) = delete;

  TIFF* get() const { return tiff_.get(); }

  // `Field` must be the type that libtiff gives this tag.
  template <class Field>
  Field field(uint32_t tag, Field fallback = {}) const {
    TIFFGetFieldDefaulted(get(), tag, &fallback);
    return fallback;
  }

  // Throws with libtiff's last error message unless `succeeded` is true.
  void check(bool succeeded) const;

 private:
  void open(const char* mode);
  tmsize_t write(const void* from, size_t count) noexcept;
  uint64_t size() const { return written_ != nullptr ? written_->size() : cursor_.source->size(); }

  Cursor cursor_{nullptr};
  Bytes* written_ = nullptr;
  char complaint_[256] = "no reason given";
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFClose};
};

}  // namespace tristim
