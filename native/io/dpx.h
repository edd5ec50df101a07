#pragma once

#include <memory>

#include "io/decoder.h"
#include "kernels/io/dpx_rows.h"

// Reads and writes DPX (SMPTE ST 268). This code knows only the pixel layout; lib/io/dpx handles the rest of the
// header.
namespace tristim {

inline constexpr size_t kDpxGenericHeaderBytes = 1664;

// Describes how a file stores its first image element.
struct DpxLayout {
  // Throws for a header that is damaged, or that describes pixels which cannot be read.
  explicit DpxLayout(ByteSpan header);

  size_t rowSamples() const { return width * channels; }
  // Returns the size of this many samples in bytes, without row padding.
  uint64_t bytesOf(uint64_t samples) const;
  bool isInWholeWords() const { return packing.bits == 10 || packing.isPacked; }
  // Converts between the file's byte order and ours. `words` needs kDpxSlack spare words at its end.
  void swapBytes(uint32_t* words, size_t bytes) const;

  bool isBigEndian = false;
  size_t width = 0;
  size_t height = 0;
  size_t channels = 0;
  bool isAbgr = false;
  DpxPacking packing;
  // The orientation uses Exif's numbering.
  int orientation = 1;
  size_t elements = 0;
  uint64_t dataOffset = 0;
  uint64_t linePadding = 0;
};

std::unique_ptr<Decoder> openDpx(Source& source, const DecodeRequest& request);

// Writes `header`, and then the pixels in the layout that it describes. `file` must be zeroed and of the right size.
void encodeDpx(const ImageView& image, ByteSpan header, std::span<uint8_t> file);

}  // namespace tristim
