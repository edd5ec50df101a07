#include "io/exr_editor.h"

#include <ImfRgbaFile.h>

#include <algorithm>
#include <array>

#include "core/parallel.h"
#include "core/task.h"
#include "kernels/io/codec_rows.h"
#include "kernels/io/file_color.h"
#include "kernels/pixels/tile_io.h"

namespace tristim {
namespace {

constexpr size_t kMostSamples = 16384;

Imath::V2i positionIn(const ExrBand& band, size_t x, size_t y) {
  return band.box.min + Imath::V2i(static_cast<int>(x), static_cast<int>(y));
}

}  // namespace

void ExrCoverage::load(const Imath::V2i& first, size_t count, float* to) const {
  std::fill_n(to, count, 0.F);
  const int64_t left = std::max(first.x, box.min.x);
  const int64_t right = std::min<int64_t>(first.x + static_cast<int64_t>(count) - 1, box.max.x);
  if (first.y < box.min.y || first.y > box.max.y || left > right) return;
  const int64_t row = int64_t{first.y - box.min.y} * (box.size().x + 1);
  std::copy_n(values.begin() + row + (left - box.min.x), right - left + 1, to + (left - first.x));
}

ExrSample::ExrSample(const Imath::Box2i& window) : window_(window) {
  const size_t pixels = static_cast<size_t>(window.size().x + 1) * (window.size().y + 1);
  stride_ = chunkCount(pixels, kMostSamples);
  colors.resize(3 * (pixels / stride_));
}

void ExrSample::take(const Tile& tile, const Imath::V2i& first) {
  constexpr uint64_t kMixer = 0x9e3779b97f4a7c15;
  const Imath::V2i place = first - window_.min;
  const size_t begin = static_cast<size_t>(place.y) * (window_.size().x + 1) + place.x;
  const size_t end = begin + tile.count;
  for (size_t i = begin / stride_; i * stride_ < end && 3 * i < colors.size(); ++i) {
    // A pseudo-random offset keeps the samples from lining up in a few columns.
    const size_t pixel = i * stride_ + (i * kMixer >> 32) % stride_;
    if (pixel < begin || pixel >= end) continue;
    for (size_t c = 0; c < 3; ++c) colors[3 * i + c] = tile.plane[c][pixel - begin];
  }
}

struct ExrEditor::ChromaReader {
  explicit ChromaReader(Source& source) : stream(source) {}

  ExrStream stream;
  std::unique_ptr<Imf::RgbaInputFile> file;
};

ExrEditor::ExrEditor(const ExrPartRewrite& part, const Imf::Header& header, ExrEditContext& context)
    : part_(part), header_(header), context_(context) {}

ExrEditor::~ExrEditor() = default;

void ExrEditor::edit(const ExrBand& from, const ExrBand& to, bool isFullSize) {
  const size_t width = from.box.size().x + 1, height = from.box.size().y + 1;
  for (size_t y = 0; y < height; ++y) {
    throwIfCancelled();
    for (const ExrLayerEdit& edit : part_.edits) {
      if (edit.chromaLayer) readChromaRow(*edit.chromaLayer, positionIn(from, 0, y).y);
      for (size_t x = 0; x < width; x += Tile::kCapacity) {
        tile_.count = std::min(Tile::kCapacity, width - x);
        load(edit, from, x, y, isFullSize);
        if (edit.dividesByAlpha) unpremultiplyTile(tile_);
        if (edit.isSampled && isFullSize) context_.sample.take(tile_, positionIn(from, x, y));
        if (edit.graded && isFullSize) {
          const Imath::V2i place = positionIn(from, x, y) - header_.dataWindow().min;
          loadTile(*edit.graded, place.y * edit.graded->width + place.x, tile_.count, tile_);
        } else {
          edit.run(tile_);
        }
        if (edit.dividesByAlpha) premultiplyTile(tile_);
        store(edit, to, x, y);
      }
    }
  }
}

void ExrEditor::load(const ExrLayerEdit& edit, const ExrBand& band, size_t x, size_t y, bool isFullSize) {
  const size_t count = tile_.count;
  if (edit.chromaLayer) {
    std::array<float, 4 * Tile::kCapacity> pixels{};
    halvesToFloats(reinterpret_cast<const uint8_t*>(&chromaRow_[x]), pixels.data(), 4 * count);
    loadTile({reinterpret_cast<uint8_t*>(pixels.data()), count, 1, 4, Depth::kFloat32}, 0, count, tile_);
  }
  for (size_t c = 0; c < 3 && !edit.chromaLayer; ++c) {
    if (const ExrChannelIndex from = edit.from[c])
      band.planes[*from].load(x, y, count, tile_.plane[c]);
    else
      std::fill_n(tile_.plane[c], count, 0.F);
  }
  float* alpha = tile_.plane[3];
  if (edit.alpha && edit.alphaPart == part_.source)
    band.planes[*edit.alpha].load(x, y, count, alpha);
  else if (edit.alpha && isFullSize)
    context_.coverage.at({edit.alphaPart, *edit.alpha}).load(positionIn(band, x, y), count, alpha);
  else
    std::fill_n(alpha, count, 1.F);
  for (float* plane : tile_.plane) std::fill(plane + count, plane + tile_.paddedCount(), 0.F);
}

void ExrEditor::store(const ExrLayerEdit& edit, const ExrBand& band, size_t x, size_t y) {
  if (edit.isGray) {
    std::array<float, Tile::kCapacity> luma{};
    storeTile(tile_, {reinterpret_cast<uint8_t*>(luma.data()), tile_.count, 1, 1, Depth::kFloat32}, 0);
    std::ranges::copy(luma, tile_.plane[0]);
  }
  for (size_t c = 0; c < edit.to.size(); ++c) {
    if (const ExrChannelIndex to = edit.to[c]) band.planes[*to].store(x, y, tile_.count, tile_.plane[c]);
  }
}

void ExrEditor::readChromaRow(const std::string& layer, int row) {
  const Imath::Box2i& window = header_.dataWindow();
  chromaRow_.resize(window.size().x + 1);
  std::unique_ptr<ChromaReader>& reader = chromaReaders_[layer];
  if (!reader) reader = std::make_unique<ChromaReader>(context_.source);
  reader->stream.guarded([&] {
    if (!reader->file) {
      reader->file = std::make_unique<Imf::RgbaInputFile>(reader->stream, layer, 0);
      reader->file->setFrameBuffer(chromaRow_.data() - window.min.x, 1, 0);
    }
    if (reader->file->dataWindow() != window) throwDamaged("it changed while being read");
    reader->file->readPixels(row);
  });
}

}  // namespace tristim
