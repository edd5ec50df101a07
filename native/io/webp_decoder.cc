#include <webp/decode.h>

#include <algorithm>
#include <cstring>
#include <string_view>

#include "core/library.h"
#include "core/task.h"
#include "io/decoder.h"
#include "io/exif.h"

namespace tristim {
namespace {

const Library libwebp{"libwebp", [] {
                        const int version = WebPGetDecoderVersion();
                        return std::to_string(version >> 16) + "." + std::to_string(version >> 8 & 0xff) + "." +
                               std::to_string(version & 0xff);
                      }};

constexpr size_t kChunkHeadBytes = 8;
constexpr size_t kFrameHeadBytes = 16;

void check(VP8StatusCode status) {
  if (status == VP8_STATUS_OUT_OF_MEMORY) throw std::bad_alloc();
  if (status != VP8_STATUS_OK) throwDamaged("its pixels do not decode");
}

// We parse the container ourselves (RFC 9649, 2.7), because libwebp's demuxer needs the whole file in memory to find
// the Exif block at its end.
class WebpDecoder final : public Decoder {
 public:
  explicit WebpDecoder(Source& source) : source_(source) {
    const Bytes start = source.slice(0, std::min<uint64_t>(source.size(), 64));
    WebPBitstreamFeatures features;
    const VP8StatusCode status = WebPGetFeatures(start.data(), start.size(), &features);
    if (start.size() < 12 || littleEndian(&start[4], 4) + uint64_t{8} > source.size()) throwTruncated();
    if (status != VP8_STATUS_OK) throwDamaged("its header is not valid");
    header_.width = features.width;
    header_.height = features.height;
    frame_ = {0, littleEndian(&start[4], 4) + uint64_t{8}, 0, 0, header_.width, header_.height};
    walkChunks(frame_.length, features.has_animation != 0);
    header_.channels = features.has_alpha != 0 || !frameCovers() ? 4 : 3;
  }

  void decode(const MutableImageView& target) override {
    constexpr size_t kBytesPerStep = size_t{64} << 10;
    const Bytes bytes = source_.slice(frame_.offset, frame_.length);
    if (!frameCovers()) std::memset(target.data, 0, target.bytes());
    const size_t corner = frame_.top * target.rowBytes() + frame_.left * target.channels;
    const std::unique_ptr<WebPIDecoder, void (*)(WebPIDecoder*)> decoder(
        WebPINewRGB(target.hasAlpha() ? MODE_RGBA : MODE_RGB, target.data + corner, target.bytes() - corner,
                    static_cast<int>(target.rowBytes())),
        WebPIDelete);
    if (!decoder) throw std::bad_alloc();
    VP8StatusCode status = VP8_STATUS_SUSPENDED;
    for (size_t fed = 0; status == VP8_STATUS_SUSPENDED && fed < bytes.size();) {
      fed = std::min(fed + kBytesPerStep, bytes.size());
      status = WebPIUpdate(decoder.get(), bytes.data(), fed);
      throwIfCancelled();
      reportProgress(static_cast<double>(fed) / static_cast<double>(bytes.size()));
    }
    check(status);
    int width = 0;
    int height = 0;
    WebPIDecGetRGB(decoder.get(), nullptr, &width, &height, nullptr);
    if (static_cast<size_t>(width) != frame_.width || static_cast<size_t>(height) != frame_.height) {
      throwDamaged("its frame is not the size that it claims");
    }
  }

 private:
  // The bytes to decode, and where on the canvas they go.
  struct Frame {
    uint64_t offset, length;
    size_t left, top, width, height;
  };

  bool frameCovers() const { return frame_.width == header_.width && frame_.height == header_.height; }

  void walkChunks(uint64_t end, bool frameWanted) {
    for (uint64_t offset = 12; offset + kChunkHeadBytes <= end;) {
      throwIfCancelled();
      const Bytes head = source_.slice(offset, kChunkHeadBytes);
      const std::string_view type(reinterpret_cast<const char*>(head.data()), 4);
      const uint64_t length = littleEndian(&head[4], 4);
      offset += kChunkHeadBytes;
      if (offset + length > end) break;
      if (type == "ICCP") header_.icc = source_.slice(offset, length);
      if (type == "EXIF") readExif(source_.slice(offset, length), header_);
      if (type == "ANMF" && frameWanted && length > kFrameHeadBytes) {
        readFrame(offset, length);
        frameWanted = false;
      }
      offset += length + length % 2;
    }
    if (frameWanted) throwDamaged("it holds no frame");
  }

  void readFrame(uint64_t offset, uint64_t length) {
    const Bytes head = source_.slice(offset, kFrameHeadBytes);
    const auto field = [&](size_t index) -> size_t { return littleEndian(&head[3 * index], 3); };
    frame_ = {
        offset + kFrameHeadBytes, length - kFrameHeadBytes, 2 * field(0), 2 * field(1), field(2) + 1, field(3) + 1};
    if (frame_.left + frame_.width > header_.width || frame_.top + frame_.height > header_.height) {
      throwDamaged("its first frame lies outside the canvas");
    }
  }

  Source& source_;
  Frame frame_{};
};

}  // namespace

std::unique_ptr<Decoder> openWebp(Source& source, const DecodeRequest& /*request*/) {
  return std::make_unique<WebpDecoder>(source);
}

}  // namespace tristim
