#include <webp/encode.h>
#include <webp/mux.h>

#include <memory>

#include "core/task.h"
#include "io/bands.h"
#include "io/encoder.h"
#include "pixels/convert.h"

namespace tristim {
namespace {

template <class Object>
using Cleared = std::unique_ptr<Object, void (*)(Object*)>;

WebPConfig configOf(const EncodeSettings& settings) {
  WebPConfig config;
  if (WebPConfigInit(&config) == 0) throwUnencodable("libwebp is not the version that tristim was built with");
  // Our default settings are faster than libwebp's, and make files about 2% larger.
  config.method = settings.isSmall ? 6 : 2;
  config.quality = static_cast<float>(settings.quality);
  if (settings.lossless) {
    WebPConfigLosslessPreset(&config, settings.isSmall ? 6 : 1);
    config.exact = 1;
  }
  return config;
}

Bytes withProfile(const WebPData& still, ByteSpan icc) {
  const Cleared<WebPMux> mux(WebPMuxCreate(&still, 0), WebPMuxDelete);
  const WebPData profile{icc.data(), icc.size()};
  WebPData whole{};
  const Cleared<WebPData> owner(&whole, WebPDataClear);
  if (!mux || WebPMuxSetChunk(mux.get(), "ICCP", &profile, 0) != WEBP_MUX_OK ||
      WebPMuxAssemble(mux.get(), &whole) != WEBP_MUX_OK) {
    throwUnencodable("the profile could not be added");
  }
  return {whole.bytes, whole.bytes + whole.size};
}

void importPixels(const ImageView& image, WebPPicture& picture) {
  Scratch scratch;
  ImageView pixels = image;
  if (image.channels < 3 || image.depth != Depth::kUint8) {
    const MutableImageView converted =
        scratch.image(image.width, image.height, image.hasAlpha() ? 4 : 3, Depth::kUint8);
    const ProgressStage silent(0, 0);
    convertImage(image, converted);
    pixels = converted;
  }
  picture.width = static_cast<int>(image.width);
  picture.height = static_cast<int>(image.height);
  const auto importRows = image.hasAlpha() ? WebPPictureImportRGBA : WebPPictureImportRGB;
  if (importRows(&picture, pixels.data, static_cast<int>(pixels.rowBytes())) == 0) throw std::bad_alloc();
}

int checkIn(int percent, const WebPPicture* /*picture*/) {
  try {
    throwIfCancelled();
    reportProgress(percent / 100.0);
    return 1;
  } catch (const std::exception&) {
    return 0;
  }
}

}  // namespace

Bytes encodeWebp(const ImageView& image, const EncodeSettings& settings) {
  require(image.width <= WEBP_MAX_DIMENSION && image.height <= WEBP_MAX_DIMENSION, "the image is too large for WebP");
  const WebPConfig config = configOf(settings);
  WebPMemoryWriter writer;
  WebPMemoryWriterInit(&writer);
  const Cleared<WebPMemoryWriter> writerOwner(&writer, WebPMemoryWriterClear);
  WebPPicture picture{};
  WebPPictureInit(&picture);
  const Cleared<WebPPicture> pictureOwner(&picture, WebPPictureFree);
  picture.use_argb = config.lossless;
  picture.writer = WebPMemoryWrite;
  picture.custom_ptr = &writer;
  picture.progress_hook = checkIn;
  importPixels(image, picture);

  const bool encoded = WebPEncode(&config, &picture) != 0;
  throwIfCancelled();
  if (!encoded) {
    if (picture.error_code == VP8_ENC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
    const bool overflowed = picture.error_code == VP8_ENC_ERROR_PARTITION0_OVERFLOW ||
                            picture.error_code == VP8_ENC_ERROR_PARTITION_OVERFLOW;
    throwUnencodable(overflowed ? "it has too much detail for lossy WebP; lower the quality, or use JPEG"
                                : "libwebp's error " + std::to_string(picture.error_code));
  }
  if (!settings.icc.empty()) return withProfile({writer.mem, writer.size}, settings.icc);
  return {writer.mem, writer.mem + writer.size};
}

}  // namespace tristim
