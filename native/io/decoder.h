#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "core/image.h"
#include "io/color_tags.h"
#include "io/source.h"

namespace tristim {

struct Extent {
  size_t width = 0;
  size_t height = 0;
};

// The pixels as the file stores them.
struct Header {
  size_t width = 0;
  size_t height = 0;
  size_t channels = 0;
  Depth depth = Depth::kUint8;
  // The four channels are inks, with 0 for none.
  bool cmyk = false;
  bool premultiplied = false;
  // As Exif numbers them: 1 is upright, and 5 to 8 swap the sides.
  int orientation = 1;
  Bytes icc;
  ColorTags color;
  // A tile, a data window or an unreduced size: it costs memory too, and may be larger than the image.
  Extent working;
  // EXR: the attributes of each part as they are stored, which lib/io/exr-header.ts interprets.
  std::vector<Bytes> parts;
  std::vector<std::string> warnings;

  size_t colorChannels() const {
    if (cmyk) return 4;
    return channels < 3 ? 1 : 3;
  }
  Extent upright() const { return orientation >= 5 ? Extent{height, width} : Extent{width, height}; }
};

// Which of a file's pixels are wanted.
struct DecodeRequest {
  // JPEG: halve the size, up to three times, while both sides stay this long. 0 is the full size.
  size_t leastSide = 0;
  // EXR: a channel that the part lacks reads as 0.
  size_t part = 0;
  std::vector<std::string> channelNames;
  bool lastChannelIsAlpha = false;
  // EXR: the image is the data window, in place of the display window.
  bool wantsDataWindow = false;
};

// Making one reads the header and no more.
class Decoder {
 public:
  Decoder() = default;
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;

  const Header& header() const { return header_; }
  // Call once, with an image of the header's size, channels and depth.
  virtual void decode(const MutableImageView& target) = 0;

 protected:
  Header header_;
};

using OpenDecoder = std::unique_ptr<Decoder> (*)(Source&, const DecodeRequest&);

std::unique_ptr<Decoder> openPng(Source& source, const DecodeRequest& request);
std::unique_ptr<Decoder> openJpeg(Source& source, const DecodeRequest& request);
std::unique_ptr<Decoder> openWebp(Source& source, const DecodeRequest& request);
std::unique_ptr<Decoder> openGif(Source& source, const DecodeRequest& request);
std::unique_ptr<Decoder> openTiff(Source& source, const DecodeRequest& request);
std::unique_ptr<Decoder> openExr(Source& source, const DecodeRequest& request);

}  // namespace tristim
