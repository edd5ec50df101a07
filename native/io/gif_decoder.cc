#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "core/library.h"
#include "core/task.h"
#include "io/decoder.h"

namespace tristim {
namespace {

const Library giflib{"giflib", [] {
                       return std::to_string(GIFLIB_MAJOR) + "." + std::to_string(GIFLIB_MINOR) + "." +
                              std::to_string(GIFLIB_RELEASE);
                     }};

// Decodes the first frame onto a transparent canvas, as browsers show it.
class GifDecoder final : public Decoder {
 public:
  explicit GifDecoder(Source& source) : cursor_{&source} {
    const auto read = [](GifFileType* gif, GifByteType* to, int count) {
      return static_cast<int>(static_cast<Cursor*>(gif->UserData)->read(to, count));
    };
    int error = 0;
    gif_.reset(DGifOpen(&cursor_, read, &error));
    if (!gif_) fail(error);
    for (GifRecordType record = UNDEFINED_RECORD_TYPE; record != IMAGE_DESC_RECORD_TYPE;) {
      check(DGifGetRecordType(gif_.get(), &record));
      if (record == TERMINATE_RECORD_TYPE) throwDamaged("it holds no frame");
      if (record == EXTENSION_RECORD_TYPE) readExtension();
    }
    check(DGifGetImageDesc(gif_.get()));
    const GifImageDesc& frame = gif_->Image;
    if (frame.Width < 1 || frame.Height < 1) throwDamaged("its first frame has no size");
    header_.width = std::max(gif_->SWidth, frame.Left + frame.Width);
    header_.height = std::max(gif_->SHeight, frame.Top + frame.Height);
    const bool covers = static_cast<size_t>(frame.Width) * frame.Height == header_.width * header_.height;
    header_.channels = covers && transparent_ == NO_TRANSPARENT_COLOR ? 3 : 4;
  }

  void decode(const MutableImageView& target) override {
    const GifImageDesc& frame = gif_->Image;
    const Palette colors = palette();
    if (target.hasAlpha()) std::memset(target.data, 0, target.bytes());
    struct Pass {
      int first, step;
    };
    const auto passes = frame.Interlace ? std::vector<Pass>{{0, 8}, {4, 8}, {2, 4}, {1, 2}} : std::vector<Pass>{{0, 1}};
    Bytes indices(frame.Width);
    double rowsDone = 0;
    for (const Pass& pass : passes) {
      for (int y = pass.first; y < frame.Height; y += pass.step) {
        check(DGifGetLine(gif_.get(), indices.data(), frame.Width));
        uint8_t* row = target.rows(frame.Top + y, 1).data + frame.Left * target.channels;
        (target.hasAlpha() ? paint<4> : paint<3>)(indices, colors, row);
        throwIfCancelled();
        reportProgress(++rowsDone / frame.Height);
      }
    }
  }

 private:
  using Palette = std::array<std::array<uint8_t, 4>, 256>;

  template <size_t kChannels>
  static void paint(ByteSpan indices, const Palette& colors, uint8_t* row) {
    for (size_t x = 0; x < indices.size(); ++x) std::memcpy(row + x * kChannels, colors[indices[x]].data(), kChannels);
  }

  [[noreturn]] void fail(int error) const {
    const char* reason = GifErrorString(error);
    cursor_.fail(reason != nullptr ? reason : "no reason given");
  }

  void check(int status) const {
    if (status == GIF_ERROR) fail(gif_->Error);
  }

  // Each block is a length byte followed by that many bytes.
  void readExtension() {
    int code = 0;
    GifByteType* block = nullptr;
    check(DGifGetExtension(gif_.get(), &code, &block));
    GraphicsControlBlock control{};
    if (code == GRAPHICS_EXT_FUNC_CODE && block != nullptr &&
        DGifExtensionToGCB(*block, block + 1, &control) == GIF_OK) {
      transparent_ = control.TransparentColor;
    }
    const bool isProfile = code == APPLICATION_EXT_FUNC_CODE && block != nullptr && *block == 11 &&
                           std::memcmp(block + 1, "ICCRGBG1012", 11) == 0;
    while (block != nullptr) {
      throwIfCancelled();
      check(DGifGetExtensionNext(gif_.get(), &block));
      if (isProfile && block != nullptr) header_.icc.insert(header_.icc.end(), block + 1, block + 1 + *block);
    }
  }

  // Indices beyond the end of the file's palette are black.
  Palette palette() const {
    const ColorMapObject* map = gif_->Image.ColorMap != nullptr ? gif_->Image.ColorMap : gif_->SColorMap;
    if (map == nullptr) throwDamaged("it has no palette");
    Palette colors{};
    for (int i = 0; i < 256; ++i) {
      const GifColorType color = i < map->ColorCount ? map->Colors[i] : GifColorType{};
      colors[i] = {color.Red, color.Green, color.Blue, static_cast<uint8_t>(i == transparent_ ? 0 : 255)};
    }
    return colors;
  }

  struct Close {
    void operator()(GifFileType* gif) const { DGifCloseFile(gif, nullptr); }
  };

  Cursor cursor_;
  std::unique_ptr<GifFileType, Close> gif_;
  int transparent_ = NO_TRANSPARENT_COLOR;
};

}  // namespace

std::unique_ptr<Decoder> openGif(Source& source, const DecodeRequest& /*request*/) {
  return std::make_unique<GifDecoder>(source);
}

}  // namespace tristim
