// The formats that we read with no library's help: DPX, an EXR's header and chunks, PNG's colour chunks, and Exif.
#include <ImfMultiPartInputFile.h>

#include "harness.h"
#include "io/dpx.h"
#include "io/exif.h"
#include "io/exr_chunks.h"
#include "io/png_color.h"

namespace tristim::fuzz {
namespace {

void readExrChunks(ByteSpan bytes) {
  Source source(bytes);
  const ExrOpening opening = readExrOpening(source);
  const ExrFile input(source);
  input.stream.guarded([&] {
    const ExrChunkSource chunks(source, opening, *input.file);
    Scratch scratch;
    for (size_t part = 0; part < opening.headers.size(); ++part) {
      for (size_t i = 0; i < chunks.chunks(part).size(); ++i) chunks.read(part, i, scratch);
    }
  });
}

void readColorChunks(ByteSpan bytes) {
  Source source(bytes);
  ColorTags tags;
  readPngColorChunks(source, tags);
}

void read(ByteSpan bytes) {
  if (startsWith(bytes, "SDPX") || startsWith(bytes, "XPDS")) readPicture(openDpx, bytes);
  if (startsWith(bytes, "v/1\x01")) expectResultOrCause([&] { readExrChunks(bytes); });
  if (startsWith(bytes, "\x89PNG")) expectResultOrCause([&] { readColorChunks(bytes); });
  // An Exif block is a small TIFF file.
  Header header;
  expectResultOrCause([&] { readExif(bytes, header); });
}

}  // namespace
}  // namespace tristim::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  tristim::fuzz::read({data, size});
  return 0;
}
