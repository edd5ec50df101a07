// Each band is compressed as a separate JPEG. A restart marker resets a decoder just as a new file does, so joining the
// bands' scans with restart markers gives the scan of the whole image (ITU-T T.81, annex E).
#include "core/parallel.h"
#include "io/bands.h"
#include "io/encoder.h"
#include "io/jpeg_errors.h"
#include "kernels/io/file_color.h"

namespace tristim {
namespace {

constexpr int kLeastQualityForFullChroma = 90;
constexpr size_t kJpegBandPixels = size_t{256} << 10;
constexpr uint8_t kFrameMarker = 0xc0;
constexpr uint8_t kScanMarker = 0xda;

struct JpegLayout {
  int quality;
  // A value of 2 halves the chroma resolution in both directions.
  int lumaSampling;
  size_t blocksPerBand;
};

class BandCompressor {
 public:
  BandCompressor() {
    codec_.err = &errors_;
    codec_.client_data = this;
  }
  BandCompressor(const BandCompressor&) = delete;
  ~BandCompressor() { jpeg_destroy_compress(&codec_); }

  Bytes compress(const ImageView& band, const JpegLayout& layout, ByteSpan icc) {
    output_.init_destination = [](j_compress_ptr codec) { grow(codec); };
    output_.empty_output_buffer = grow;
    output_.term_destination = [](j_compress_ptr) {};
    const bool done = errors_.guard.run([&] {
      jpeg_create_compress(&codec_);
      codec_.dest = &output_;
      codec_.image_width = band.width;
      codec_.image_height = band.height;
      codec_.input_components = static_cast<int>(band.channels);
      codec_.in_color_space = band.channels == 1 ? JCS_GRAYSCALE : JCS_RGB;
      jpeg_set_defaults(&codec_);
      jpeg_set_quality(&codec_, layout.quality, TRUE);
      codec_.comp_info[0].h_samp_factor = codec_.comp_info[0].v_samp_factor = layout.lumaSampling;
      codec_.restart_interval = layout.blocksPerBand;
      jpeg_start_compress(&codec_, TRUE);
      if (!icc.empty()) jpeg_write_icc_profile(&codec_, icc.data(), icc.size());
      for (size_t y = 0; y < band.height; ++y) {
        auto* row = const_cast<uint8_t*>(band.rows(y, 1).data);
        jpeg_write_scanlines(&codec_, &row, 1);
      }
      jpeg_finish_compress(&codec_);
    });
    if (!done) throwUnencodable(errors_.guard.message());
    bytes_.resize(bytes_.size() - output_.free_in_buffer);
    return std::move(bytes_);
  }

 private:
  static boolean grow(j_compress_ptr codec) {
    auto& self = *static_cast<BandCompressor*>(codec->client_data);
    const size_t full = self.bytes_.size();
    self.errors_.guard.callBack([&] { self.bytes_.resize(std::max(2 * full, kJpegBandPixels / 4)); });
    self.output_.next_output_byte = self.bytes_.data() + full;
    self.output_.free_in_buffer = self.bytes_.size() - full;
    return TRUE;
  }

  JpegErrors errors_;
  jpeg_destination_mgr output_{};
  jpeg_compress_struct codec_{};
  Bytes bytes_;
};

size_t segmentEnd(const Bytes& jpeg, size_t start) { return start + 2 + bigEndian(&jpeg.at(start + 2), 2); }

size_t findSegment(const Bytes& jpeg, uint8_t marker) {
  size_t start = 2;
  while (jpeg.at(start + 1) != marker) start = segmentEnd(jpeg, start);
  return start;
}

}  // namespace

Bytes encodeJpeg(const ImageView& image, const EncodeSettings& settings) {
  require(image.width <= JPEG_MAX_DIMENSION && image.height <= JPEG_MAX_DIMENSION, "the image is too large for JPEG");
  const int sampling = image.colorChannels() == 3 && settings.quality < kLeastQualityForFullChroma ? 2 : 1;
  const size_t blockSide = DCTSIZE * sampling;
  const size_t bandRows = rowsPerBand(std::max(image.width, blockSide), kJpegBandPixels, blockSide);
  const JpegLayout layout{settings.quality, sampling, chunkCount(image.width, blockSide) * bandRows / blockSide};

  std::vector<Bytes> bands(chunkCount(image.height, bandRows));
  std::vector<Scratch> scratch(workerCount());
  parallelFor(image.height, bandRows, [&](const Chunk& chunk) {
    const ImageView band = convertBand(image.rows(chunk.begin, chunk.end - chunk.begin), image.colorChannels(),
                                       Depth::kUint8, scratch[chunk.worker], image.hasAlpha() ? flattenTile : nullptr);
    Bytes jpeg = BandCompressor().compress(band, layout, chunk.index == 0 ? settings.icc : ByteSpan());
    if (chunk.index == 0) {
      const size_t heightField = findSegment(jpeg, kFrameMarker) + 5;
      jpeg[heightField] = image.height >> 8;
      jpeg[heightField + 1] = image.height & 0xff;
    } else {
      jpeg.erase(jpeg.begin(), jpeg.begin() + segmentEnd(jpeg, findSegment(jpeg, kScanMarker)));
    }
    // The end-of-image marker becomes the restart marker.
    if (chunk.end < image.height) jpeg.back() = JPEG_RST0 + chunk.index % 8;
    bands[chunk.index] = std::move(jpeg);
  });
  return join(bands);
}

}  // namespace tristim
