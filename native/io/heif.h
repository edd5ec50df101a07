#pragma once

#include <memory>

#include "io/decoder.h"
#include "io/libheif.h"

// Reads HEIC and AVIF, which are the same container with different codecs.
namespace tristim {

template <class Object>
using HeifOwned = std::unique_ptr<Object, void (*)(const Object*)>;

// A parsed file and its main picture.
class HeifFile {
 public:
  explicit HeifFile(Source& source);

  const heif::Handle* picture() const { return picture_.get(); }
  size_t pictureCount() const;
  // These are empty if the picture has none. The Exif item starts with the offset of its TIFF header.
  Bytes exifItem() const { return metadata("Exif", nullptr); }
  Bytes xmp() const { return metadata("mime", "application/rdf+xml"); }

 private:
  Bytes metadata(const char* type, const char* contentType) const;

  const heif::Functions& heif_;
  Bytes bytes_;
  std::unique_ptr<heif::Context, void (*)(heif::Context*)> context_;
  HeifOwned<heif::Handle> picture_;
};

std::unique_ptr<Decoder> openHeif(Source& source, const DecodeRequest& request);

}  // namespace tristim
