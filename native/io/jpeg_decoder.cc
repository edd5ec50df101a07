#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "core/library.h"
#include "core/task.h"
#include "io/decoder.h"
#include "io/exif.h"
#include "io/icc.h"
#include "io/jpeg_errors.h"

#include <jerror.h>

namespace tristim {
namespace {

const Library libjpeg{"libjpeg-turbo", [] {
                        constexpr int kVersion = LIBJPEG_TURBO_VERSION_NUMBER;
                        return std::to_string(kVersion / 1000000) + "." + std::to_string(kVersion / 1000 % 1000) + "." +
                               std::to_string(kVersion % 1000);
                      }};

// Encoders write about ten scans. Each costs a pass over the whole image, however few bytes it takes.
constexpr int kMostScans = 256;
constexpr int kExifMarker = JPEG_APP0 + 1;
constexpr int kIccMarker = JPEG_APP0 + 2;

struct Decompressor : jpeg_decompress_struct {
  Decompressor() : jpeg_decompress_struct{} {}
  Decompressor(const Decompressor&) = delete;
  ~Decompressor() { jpeg_destroy_decompress(this); }
};

class JpegDecoder final : public Decoder {
 public:
  JpegDecoder(Source& source, size_t leastSide) : source_(source) {
    errors_.emit_message = failOnLostPixels;
    codec_.err = &errors_;
    codec_.client_data = this;
    guarded([&] {
      jpeg_create_decompress(&codec_);
      attachCallbacks();
      jpeg_save_markers(&codec_, kExifMarker, 0xffff);
      jpeg_save_markers(&codec_, kIccMarker, 0xffff);
      jpeg_read_header(&codec_, TRUE);
      const size_t side = std::min(codec_.image_width, codec_.image_height);
      while (leastSide > 0 && codec_.scale_denom < 8 && side / (2 * codec_.scale_denom) >= leastSide) {
        codec_.scale_denom *= 2;
      }
      jpeg_calc_output_dimensions(&codec_);
    });
    if (codec_.out_color_space == JCS_UNKNOWN) throwUnsupported("this JPEG is not grey, RGB or CMYK");
    header_.width = codec_.output_width;
    header_.height = codec_.output_height;
    header_.working = {codec_.image_width, codec_.image_height};
    header_.channels = codec_.output_components;
    header_.cmyk = codec_.out_color_space == JCS_CMYK;
    readMarkers();
  }

  void decode(const MutableImageView& target) override {
    constexpr size_t kRowsPerCall = 16;
    guarded([&] {
      jpeg_start_decompress(&codec_);
      while (codec_.output_scanline < target.height) {
        const size_t first = codec_.output_scanline;
        const size_t wanted = std::min(kRowsPerCall, target.height - first);
        JSAMPROW rows[kRowsPerCall];
        for (size_t i = 0; i < wanted; ++i) rows[i] = target.rows(first + i, 1).data;
        const size_t bytes = jpeg_read_scanlines(&codec_, rows, wanted) * target.rowBytes();
        // Photoshop stores 255 for no ink, and all other software follows it.
        if (header_.cmyk) std::transform(rows[0], rows[0] + bytes, rows[0], [](uint8_t ink) { return 255 - ink; });
      }
      jpeg_finish_decompress(&codec_);
    });
  }

 private:
  template <class Codec>
  static JpegDecoder& of(Codec* codec) {
    return *static_cast<JpegDecoder*>(codec->client_data);
  }

  // libjpeg only warns when it loses pixels, and paints them grey. This turns such warnings into errors.
  static void failOnLostPixels(j_common_ptr codec, int level) {
    const int code = codec->err->msg_code;
    const bool lostData = code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC;
    if (level < 0 && lostData && !of(codec).isSkippingScan_) codec->err->error_exit(codec);
  }

  template <class Calls>
  void guarded(const Calls& calls) {
    if (errors_.guard.run(calls)) return;
    if (errors_.msg_code == JERR_OUT_OF_MEMORY) throw std::bad_alloc();
    if (errors_.msg_code == JERR_BAD_PRECISION || errors_.msg_code == JERR_SOF_UNSUPPORTED) {
      throwUnsupported("12-bit and lossless JPEG cannot be read; convert the file to PNG or TIFF");
    }
    throwDamaged(errors_.guard.message());
  }

  void attachCallbacks() {
    input_.init_source = input_.term_source = [](j_decompress_ptr) {};
    input_.resync_to_restart = jpeg_resync_to_restart;
    input_.fill_input_buffer = [](j_decompress_ptr codec) -> boolean {
      of(codec).errors_.guard.callBack([codec] { of(codec).refill(); });
      return TRUE;
    };
    input_.skip_input_data = [](j_decompress_ptr codec, long count) {
      const size_t wanted = std::max(count, 0L);
      const size_t buffered = std::min(wanted, codec->src->bytes_in_buffer);
      codec->src->next_input_byte += buffered;
      codec->src->bytes_in_buffer -= buffered;
      of(codec).position_ += wanted - buffered;
    };
    monitor_.progress_monitor = [](j_common_ptr codec) {
      of(codec).errors_.guard.callBack([codec] { of(codec).checkIn(); });
    };
    codec_.src = &input_;
    codec_.progress = &monitor_;
  }

  void refill() {
    throwIfCancelled();
    input_.next_input_byte = buffer_.data();
    input_.bytes_in_buffer = source_.readSome(position_, buffer_.data(), buffer_.size());
    if (input_.bytes_in_buffer == 0) throwTruncated();
    position_ += input_.bytes_in_buffer;
  }

  // At 1/8 size a block of a full-resolution component becomes one pixel, which its DC coefficient alone decides.
  bool isScanUnused() const {
    if (codec_.progressive_mode == FALSE || codec_.scale_denom != 8 || codec_.Ss == 0) return false;
    const jpeg_component_info& component = *codec_.cur_comp_info[0];
    return component.h_samp_factor == codec_.max_h_samp_factor || component.v_samp_factor == codec_.max_v_samp_factor;
  }

  // Moves the input to the marker that ends this scan. Stuffed zeros, fill bytes and restart markers do not end it.
  void seekEndOfScan() {
    position_ -= std::exchange(input_.bytes_in_buffer, 0);
    for (;;) {
      throwIfCancelled();
      const size_t size = source_.readSome(position_, buffer_.data(), buffer_.size());
      if (size < 2) throwTruncated();
      const std::string_view bytes(reinterpret_cast<const char*>(buffer_.data()), size);
      for (size_t at = bytes.find('\xff'); at < size - 1; at = bytes.find('\xff', at + 1)) {
        const auto code = static_cast<uint8_t>(bytes[at + 1]);
        if (code == 0 || code == 0xff || (code >= JPEG_RST0 && code < JPEG_RST0 + 8)) continue;
        position_ += at;
        return;
      }
      position_ += size - 1;
    }
  }

  // Most of a progressive file is scans that a reduced picture does not use. libjpeg has no call to skip one, but it
  // runs quickly through a scan that has no data. It calls the progress monitor before a scan's first row and after its
  // last.
  void skipUnusedScans() {
    if (isSkippingScan_ && codec_.input_iMCU_row == codec_.total_iMCU_rows) {
      isSkippingScan_ = false;
      codec_.restart_interval = restartInterval_;
    }
    if (isSkippingScan_ || codec_.input_iMCU_row != 0 || !isScanUnused()) return;
    seekEndOfScan();
    isSkippingScan_ = true;
    restartInterval_ = std::exchange(codec_.restart_interval, 0);
  }

  void checkIn() {
    throwIfCancelled();
    if (codec_.input_scan_number > kMostScans) {
      throw Error("ERR_LIMIT", "the JPEG is over the limit of " + std::to_string(kMostScans) + " progressive scans");
    }
    skipUnusedScans();
    const double pass = static_cast<double>(monitor_.pass_counter) / static_cast<double>(monitor_.pass_limit);
    reportProgress((monitor_.completed_passes + pass) / monitor_.total_passes);
  }

  void readMarkers() {
    bool seenExif = false;
    bool seenProfile = false;
    for (const auto* marker = codec_.marker_list; marker != nullptr; marker = marker->next) {
      const std::string_view text(reinterpret_cast<const char*>(marker->data), marker->data_length);
      seenProfile = seenProfile || (marker->marker == kIccMarker && text.starts_with("ICC_PROFILE"));
      if (marker->marker == kExifMarker && text.starts_with("Exif") && !std::exchange(seenExif, true)) {
        readExif({marker->data, marker->data_length}, header_);
      }
    }
    JOCTET* profile = nullptr;
    unsigned length = 0;
    guarded([&] { jpeg_read_icc_profile(&codec_, &profile, &length); });
    const std::unique_ptr<JOCTET, void (*)(void*)> owned(profile, std::free);
    header_.icc.assign(profile, profile + length);
    if (seenProfile && length == 0) header_.warnings.push_back(ignoredProfileWarning("parts of it are missing"));
  }

  Source& source_;
  uint64_t position_ = 0;
  Bytes buffer_ = Bytes(size_t{64} << 10);
  bool isSkippingScan_ = false;
  unsigned restartInterval_ = 0;
  JpegErrors errors_;
  jpeg_source_mgr input_{};
  jpeg_progress_mgr monitor_{};
  Decompressor codec_;
};

}  // namespace

std::unique_ptr<Decoder> openJpeg(Source& source, const DecodeRequest& request) {
  return std::make_unique<JpegDecoder>(source, request.leastSide);
}

}  // namespace tristim
