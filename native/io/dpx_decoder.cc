#include <algorithm>
#include <cstring>

#include "core/parallel.h"
#include "io/bands.h"
#include "io/dpx.h"

namespace tristim {
namespace {

constexpr size_t kDpxReadBandBytes = size_t{256} << 10;

struct DpxWorker {
  Scratch band, words, samples;
};

template <class Sample>
void reverseChannels(Sample* samples, size_t pixels) {
  for (size_t i = 0; i < pixels; ++i) std::reverse(samples + 4 * i, samples + 4 * i + 4);
}

class DpxDecoder final : public Decoder {
 public:
  explicit DpxDecoder(Source& source) : source_(source), layout_(source.slice(0, kDpxGenericHeaderBytes)) {
    header_.width = layout_.width;
    header_.height = layout_.height;
    header_.channels = layout_.channels;
    header_.depth = layout_.packing.bits == 8 ? Depth::kUint8 : Depth::kUint16;
    header_.orientation = layout_.orientation;
    if (layout_.elements > 1 && layout_.elements <= 8) {
      header_.warnings.push_back("only the first of its " + std::to_string(layout_.elements) +
                                 " image elements is read");
    }
  }

  void decode(const MutableImageView& target) override {
    findStride();
    std::vector<DpxWorker> workers(workerCount());
    const size_t rows = rowsPerBand(std::max<uint64_t>(stride_, target.rowBytes()), kDpxReadBandBytes);
    parallelFor(target.height, rows, [&](const Chunk& chunk) {
      DpxWorker& worker = workers[chunk.worker];
      const uint64_t start = rowStart(chunk.begin);
      const size_t length = rowStart(chunk.end - 1) + rowBytes(chunk.end - 1) - start;
      uint8_t* band = worker.band.bytes(length);
      source_.read(layout_.dataOffset + start, band, length);
      for (size_t y = chunk.begin; y < chunk.end; ++y) {
        decodeRow(band + (rowStart(y) - start), y, worker, target.rows(y, 1));
      }
    });
  }

 private:
  // The standard pads each row to a whole word, and then adds the header's line padding. Many writers leave out one or
  // the other, and only the file's size tells which.
  void findStride() {
    const uint64_t available = source_.size() - std::min(source_.size(), layout_.dataOffset);
    const uint64_t bytes = layout_.bytesOf(layout_.rowSamples());
    const uint64_t aligned = (bytes + 3) / 4 * 4;
    stride_ = aligned + layout_.linePadding;
    if (available / stride_ >= layout_.height) return;
    // The size stated in the header tells a truncated file from one with shorter rows.
    const Bytes stated = source_.slice(16, 4);
    if ((layout_.isBigEndian ? bigEndian : littleEndian)(stated.data(), 4) > source_.size()) throwTruncated();
    stride_ = bytes + layout_.linePadding;
    if (available / stride_ >= layout_.height) return;
    // Some film scanners let a row of 10-bit samples start in the middle of a word.
    stride_ = 0;
    const bool isFilled = layout_.packing.bits == 10 && !layout_.packing.isPacked && layout_.linePadding == 0;
    if (!isFilled || available / 4 * 3 / layout_.rowSamples() < layout_.height) throwTruncated();
  }

  uint64_t rowStart(size_t y) const { return stride_ > 0 ? y * stride_ : y * layout_.rowSamples() / 3 * 4; }
  size_t samplesBeforeRow(size_t y) const { return stride_ > 0 ? 0 : y * layout_.rowSamples() % 3; }
  size_t rowBytes(size_t y) const { return layout_.bytesOf(samplesBeforeRow(y) + layout_.rowSamples()); }

  void decodeRow(const uint8_t* stored, size_t y, DpxWorker& worker, const MutableImageView& row) const {
    const size_t bytes = rowBytes(y);
    auto* words = reinterpret_cast<uint32_t*>(worker.words.bytes(bytes + 4 * kDpxSlack));
    std::memcpy(words, stored, bytes);
    layout_.swapBytes(words, bytes);
    if (layout_.packing.bits % 8 == 0) {
      std::memcpy(row.data, words, row.bytes());
    } else {
      const size_t count = samplesBeforeRow(y) + layout_.rowSamples();
      auto* samples = reinterpret_cast<uint16_t*>(worker.samples.bytes(2 * (count + kDpxSlack)));
      unpackDpxRow(words, layout_.packing, count, samples);
      std::memcpy(row.data, samples + samplesBeforeRow(y), row.bytes());
    }
    if (!layout_.isAbgr) return;
    withSampleType(row.depth, [&](auto zero) { reverseChannels(row.samples<decltype(zero)>(), row.width); });
  }

  Source& source_;
  DpxLayout layout_;
  // The distance between rows in bytes, or 0 if a row may start in the middle of a word.
  uint64_t stride_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> openDpx(Source& source, const DecodeRequest& /*request*/) {
  return std::make_unique<DpxDecoder>(source);
}

}  // namespace tristim
