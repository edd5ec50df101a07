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

// Describes the pixels as the file stores them.
struct Header {
  size_t width = 0;
  size_t height = 0;
  size_t channels = 0;
  Depth depth = Depth::kUint8;
  // If true, the four channels are inks, and 0 means no ink.
  bool cmyk = false;
  bool premultiplied = false;
  // The Exif orientation: 1 is upright, and 5 to 8 swap width and height.
  int orientation = 1;
  Bytes icc;
  ColorTags color;
  // The size of a tile, the data window or the unreduced JPEG. It costs memory too, and may exceed the image's size.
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

// Says which of a file's pixels to decode.
struct DecodeRequest {
  // A JPEG is halved, up to three times, as long as both sides stay at least this long. 0 keeps the full size.
  size_t leastSide = 0;
  // These choose an EXR's part and channels. A channel that the part lacks reads as 0.
  size_t part = 0;
  std::vector<std::string> channelNames;
  bool lastChannelIsAlpha = false;
  // If true, an EXR's data window is decoded instead of its display window.
  bool wantsDataWindow = false;
};

// Constructing a decoder reads only the header.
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
