#pragma once

#include <string>

#include "core/image.h"
#include "io/source.h"

namespace tristim {

// Each format ignores the settings that do not apply to it.
struct EncodeSettings {
  Depth depth = Depth::kUint8;
  ByteSpan icc;
  // PNG: the four bytes of a cICP chunk, or none.
  ByteSpan cicp;
  bool srgbChunk = false;
  // EXR: the colorInteropID attribute, or empty.
  std::string interopId;
  // EXR: further attributes, as a file stores them.
  ByteSpan attributes;
  float pixelAspect = 1;
  int quality = 0;
  bool lossless = false;
  // If true, lossless compression works harder to make a smaller file.
  bool isSmall = false;
  bool half = false;
  bool premultiply = false;
  std::string compression;
};

using Encode = Bytes (*)(const ImageView&, const EncodeSettings&);

Bytes encodePng(const ImageView& image, const EncodeSettings& settings);
Bytes encodeJpeg(const ImageView& image, const EncodeSettings& settings);
Bytes encodeWebp(const ImageView& image, const EncodeSettings& settings);
Bytes encodeTiff(const ImageView& image, const EncodeSettings& settings);
Bytes encodeExr(const ImageView& image, const EncodeSettings& settings);

[[noreturn]] inline void throwUnencodable(const std::string& detail) {
  throw Error("ERR_IMAGE_ENCODE", "the image could not be encoded (" + detail + ")");
}

}  // namespace tristim
