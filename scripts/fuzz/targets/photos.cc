// PNG, JPEG, WebP and GIF, with the Exif and the colour tags in them.
#include <zlib.h>

#include "harness.h"

namespace tristim::fuzz {
namespace {

// Or nearly every mutation would end at a checksum.
Bytes withRightChecksums(ByteSpan png) {
  constexpr size_t kSignature = 8;
  constexpr size_t kChunkFrame = 12;
  Bytes bytes(png.begin(), png.end());
  for (size_t at = kSignature; at + kChunkFrame <= bytes.size();) {
    const size_t length = bigEndian(&bytes[at], 4);
    if (length > bytes.size() - at - kChunkFrame) break;
    const uLong sum = crc32(0, &bytes[at + 4], static_cast<uInt>(length + 4));
    at += length + kChunkFrame;
    for (size_t i = 0; i < 4; ++i) bytes[at - 1 - i] = static_cast<uint8_t>(sum >> (8 * i));
  }
  return bytes;
}

void read(ByteSpan bytes) {
  if (startsWith(bytes, "\x89PNG")) readPicture(openPng, withRightChecksums(bytes));
  if (startsWith(bytes, "\xFF\xD8")) readPicture(openJpeg, bytes);
  if (startsWith(bytes, "RIFF")) readPicture(openWebp, bytes);
  if (startsWith(bytes, "GIF8")) readPicture(openGif, bytes);
}

}  // namespace
}  // namespace tristim::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  tristim::fuzz::read({data, size});
  return 0;
}
