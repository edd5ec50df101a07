// TIFF and EXR, whose strips, tiles and blocks we unpack ourselves.
#include "harness.h"

namespace tristim::fuzz {
namespace {

void read(ByteSpan bytes) {
  if (startsWith(bytes, "II") || startsWith(bytes, "MM")) readPicture(openTiff, bytes);
  if (startsWith(bytes, "v/1\x01")) readPicture(openExr, bytes);
}

}  // namespace
}  // namespace tristim::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  tristim::fuzz::read({data, size});
  return 0;
}
