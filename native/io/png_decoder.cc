#include <libdeflate.h>
#include <png.h>

#include <algorithm>
#include <cstring>
#include <string_view>

#include "core/library.h"
#include "core/parallel.h"
#include "core/task.h"
#include "io/bands.h"
#include "io/decoder.h"
#include "io/deflate.h"
#include "io/exif.h"
#include "io/icc.h"
#include "io/jump_guard.h"
#include "io/png_color.h"
#include "kernels/io/codec_rows.h"

namespace tristim {
namespace {

const Library libpng{"libpng", [] { return std::string(png_get_libpng_ver(nullptr)); }};

// Inflating in one call takes extra memory and cannot be cancelled, so it is limited to this size.
constexpr size_t kMostBytesAtOnce = size_t{96} << 20;

bool isChunk(const uint8_t* type, const char* name) { return std::memcmp(type, name, 4) == 0; }

// Some programs put eXIf after the pixels. Searching the file's end finds it without reading the pixels.
void readTrailingExif(Source& source, Header& header) {
  const size_t length = std::min<uint64_t>(source.size(), size_t{96} << 10);
  const Bytes tail = source.slice(source.size() - length, length);
  const std::string_view text(reinterpret_cast<const char*>(tail.data()), length);
  for (size_t at = text.find("eXIf", 4); at != std::string_view::npos; at = text.find("eXIf", at + 1)) {
    const uint64_t size = bigEndian(&tail[at - 4], 4);
    if (at + size + 8 <= length && libdeflate_crc32(0, &tail[at], size + 4) == bigEndian(&tail[at + 4 + size], 4)) {
      return readExif({&tail[at + 4], size}, header);
    }
  }
}

// Joins the IDAT chunks from `offset` on. Returns an empty span if they are damaged or IEND does not follow.
ByteSpan gatherStream(Source& source, uint64_t offset, Scratch& scratch) {
  if (source.size() > kMostBytesAtOnce) return {};
  uint8_t* stream = scratch.bytes(source.size());
  size_t filled = 0;
  for (uint8_t head[8]; source.readSome(offset, head, sizeof head) == sizeof head;) {
    const uint64_t length = bigEndian(head, 4);
    if (offset + length + 12 > source.size()) break;
    if (isChunk(head + 4, "IEND")) return {stream, filled};
    if (isChunk(head + 4, "IDAT")) {
      uint8_t* data = stream + filled;
      source.read(offset + 8, data, length + 4);
      if (libdeflate_crc32(libdeflate_crc32(0, head + 4, 4), data, length) != bigEndian(data + length, 4)) break;
      filled += length;
    }
    offset += length + 12;
  }
  return {};
}

struct PngReader {
  PngReader() = default;
  PngReader(const PngReader&) = delete;
  ~PngReader() { png_destroy_read_struct(&png, &info, nullptr); }

  png_structp png = nullptr;
  png_infop info = nullptr;
};

class PngDecoder final : public Decoder {
 public:
  explicit PngDecoder(Source& source) : cursor_{&source} {
    guarded([&] { readInfo(); });
    const int type = png_get_color_type(reader_.png, reader_.info);
    const int bits = png_get_bit_depth(reader_.png, reader_.info);
    const bool keyed = png_get_valid(reader_.png, reader_.info, PNG_INFO_tRNS) != 0;
    header_.width = png_get_image_width(reader_.png, reader_.info);
    header_.height = png_get_image_height(reader_.png, reader_.info);
    header_.channels = ((type & PNG_COLOR_MASK_COLOR) != 0 ? 3 : 1) + ((type & PNG_COLOR_MASK_ALPHA) != 0 || keyed);
    header_.depth = bits == 16 ? Depth::kUint16 : Depth::kUint8;
    plain_ = bits >= 8 && type != PNG_COLOR_TYPE_PALETTE && !keyed &&
             png_get_interlace_type(reader_.png, reader_.info) == PNG_INTERLACE_NONE;
    readMetadata();
  }

  void decode(const MutableImageView& target) override {
    if (!decodeAtOnce(target)) guarded([&] { decodeByRows(target); });
    if (target.depth != Depth::kUint16) return;
    const ProgressStage silent(0, 0);
    parallelFor(target.bytes(), 8 * kPixelGrain, [&](const Chunk& chunk) {
      swapBytePairs(target.data + chunk.begin, target.data + chunk.begin, chunk.end - chunk.begin);
    });
  }

 private:
  static PngDecoder& of(png_structp png) { return *static_cast<PngDecoder*>(png_get_error_ptr(png)); }

  template <class Calls>
  void guarded(const Calls& calls) {
    if (!guard_.run(calls)) cursor_.fail(guard_.message());
  }

  void readInfo() {
    reader_.png = png_create_read_struct(
        PNG_LIBPNG_VER_STRING, this, [](png_structp png, const char* message) { of(png).guard_.fail(message); },
        [](png_structp png, const char* message) { of(png).profileFaulted_ |= std::strncmp(message, "iCCP", 4) == 0; });
    reader_.info = png_create_info_struct(reader_.png);
    if (reader_.info == nullptr) throw std::bad_alloc();
    png_set_read_fn(reader_.png, this, [](png_structp png, png_bytep to, size_t count) {
      Cursor& cursor = of(png).cursor_;
      cursor.read(to, count);
      // libpng would allocate and clear whatever length a chunk claims.
      const bool startsChunk = (png_get_io_state(png) & PNG_IO_CHUNK_HDR) != 0;
      if (startsChunk && cursor.position + bigEndian(to, 4) > cursor.source->size()) cursor.ranOut = true;
      if (cursor.ranOut) png_error(png, "");
    });
    png_set_user_limits(reader_.png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_option(reader_.png, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
    // libpng skips text and all other chunks that we do not use, but keeps iCCP and eXIf.
    png_set_keep_unknown_chunks(reader_.png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
    png_set_keep_unknown_chunks(reader_.png, PNG_HANDLE_CHUNK_AS_DEFAULT,
                                reinterpret_cast<png_const_bytep>("iCCP\0eXIf"), 2);
    png_read_info(reader_.png, reader_.info);
  }

  void readMetadata() {
    png_charp name = nullptr;
    int method = 0;
    png_bytep data = nullptr;
    png_uint_32 length = 0;
    if (png_get_iCCP(reader_.png, reader_.info, &name, &method, &data, &length) != 0) {
      header_.icc.assign(data, data + length);
    } else if (profileFaulted_) {
      header_.warnings.push_back(ignoredProfileWarning("it is damaged or is for another kind of image"));
    }
    readPngColorChunks(*cursor_.source, header_.color);
    if (png_get_eXIf_1(reader_.png, reader_.info, &length, &data) != 0)
      readExif({data, length}, header_);
    else
      readTrailingExif(*cursor_.source, header_);
  }

  // Decodes an ordinary file with libdeflate and our own unfiltering. Returns false if anything is amiss, so that
  // libpng can tolerate or report it.
  bool decodeAtOnce(const MutableImageView& target) const {
    const size_t length = target.rowBytes();
    const size_t total = (length + 1) * target.height;
    if (!plain_ || total > kMostBytesAtOnce) return false;
    Scratch filtered;
    {
      Scratch compressed;
      // libpng has stopped just after the first IDAT's length and type.
      const ByteSpan stream = gatherStream(*cursor_.source, cursor_.position - 8, compressed);
      throwIfCancelled();
      if (stream.empty() || !inflateExactly(stream, {filtered.bytes(total), total})) return false;
    }
    const Bytes zeros(length);
    const uint8_t* from = filtered.bytes(total);
    for (size_t y = 0; y < target.height; ++y, from += length + 1) {
      if (from[0] > static_cast<uint8_t>(PngFilter::kPaeth)) return false;
      uint8_t* row = target.data + y * length;
      unfilterRow(PngFilter{from[0]}, from + 1, y > 0 ? row - length : zeros.data(), length, target.pixelBytes(), row);
      throwIfCancelled();
      reportProgress(0.7 + 0.3 * static_cast<double>(y) / static_cast<double>(target.height));
    }
    return true;
  }

  void decodeByRows(const MutableImageView& target) const {
    png_set_expand(reader_.png);
    const size_t rows = png_set_interlace_handling(reader_.png) * target.height;
    png_read_update_info(reader_.png, reader_.info);
    if (png_get_rowbytes(reader_.png, reader_.info) != target.rowBytes()) png_error(reader_.png, "unexpected row size");
    for (size_t i = 0; i < rows; ++i) {
      png_read_row(reader_.png, target.rows(i % target.height, 1).data, nullptr);
      throwIfCancelled();
      reportProgress(static_cast<double>(i) / static_cast<double>(rows));
    }
    png_read_end(reader_.png, nullptr);
  }

  Cursor cursor_;
  JumpGuard guard_;
  PngReader reader_;
  bool profileFaulted_ = false;
  bool plain_ = false;
};

}  // namespace

std::unique_ptr<Decoder> openPng(Source& source, const DecodeRequest& /*request*/) {
  return std::make_unique<PngDecoder>(source);
}

}  // namespace tristim
