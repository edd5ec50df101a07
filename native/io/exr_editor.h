// Runs the edits of a rewrite on unpacked bands.
#pragma once

#include <ImfRgba.h>

#include <map>
#include <memory>
#include <vector>

#include "io/exr_band.h"
#include "io/exr_rewrite.h"

namespace tristim {

// Holds a whole alpha channel, for layers in other parts that are premultiplied by it.
struct ExrCoverage {
  Imath::Box2i box;
  std::vector<float> values;

  // Pixels outside the box read as 0.
  void load(const Imath::V2i& first, size_t count, float* to) const;
};

// Samples colours from all over a data window. The choice of pixels depends only on the window's size.
class ExrSample {
 public:
  ExrSample() = default;
  explicit ExrSample(const Imath::Box2i& window);

  // Threads may call it at once for different pixels.
  void take(const Tile& tile, const Imath::V2i& first);

  std::vector<float> colors;

 private:
  Imath::Box2i window_;
  size_t stride_ = 1;
};

// The state shared by the threads that edit a file.
struct ExrEditContext {
  Source& source;
  // The key is the part index and the channel index.
  std::map<std::pair<size_t, size_t>, ExrCoverage> coverage;
  ExrSample sample;
};

// Each thread needs its own editor.
class ExrEditor {
 public:
  ExrEditor(const ExrPartRewrite& part, const Imf::Header& header, ExrEditContext& context);
  ~ExrEditor();

  // `from` and `to` may be the same band. `isFullSize` is false in the smaller levels of a mipmap.
  void edit(const ExrBand& from, const ExrBand& to, bool isFullSize);

 private:
  struct ChromaReader;

  void load(const ExrLayerEdit& edit, const ExrBand& band, size_t x, size_t y, bool isFullSize);
  void store(const ExrLayerEdit& edit, const ExrBand& band, size_t x, size_t y);
  void readChromaRow(const std::string& layer, int row);

  const ExrPartRewrite& part_;
  const Imf::Header& header_;
  ExrEditContext& context_;
  std::map<std::string, std::unique_ptr<ChromaReader>> chromaReaders_;
  std::vector<Imf::Rgba> chromaRow_;
  Tile tile_{};
};

}  // namespace tristim
