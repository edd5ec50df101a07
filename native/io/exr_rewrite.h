// Makes one EXR from another, band by band. What becomes of each channel and attribute is decided in lib/grade.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/image.h"
#include "core/tile.h"
#include "io/source.h"

namespace tristim {

// A channel's index among those of its part, in the order of their names.
using ExrChannelIndex = std::optional<size_t>;

// Puts one layer's pixels through a transform.
struct ExrLayerEdit {
  std::function<void(Tile&)> run;
  // Red, green and blue in the source. One that is absent reads as 0.
  std::array<ExrChannelIndex, 3> from;
  // It is set for a luminance/chroma layer, whose colour the library works out instead.
  std::optional<std::string> chromaLayer;
  // Red, green, blue and alpha in the result. With `isGray`, the first gets the luma.
  std::array<ExrChannelIndex, 4> to;
  bool isGray = false;
  // The alpha may be in another part of the source.
  ExrChannelIndex alpha;
  size_t alphaPart = 0;
  bool dividesByAlpha = false;
  // Some of the colours that go into `run` are returned.
  bool isSampled = false;
  // The whole data window, already graded. It takes the place of `run`, except in the smaller levels of a mipmap.
  std::optional<ImageView> graded;
};

struct ExrPartRewrite {
  size_t source = 0;
  // The attributes as they are stored, without `chunkCount` and the zero that ends them.
  ByteSpan header;
  // For each channel of the result, the source's channel that it starts as. Without one it starts as 0.
  std::vector<ExrChannelIndex> origins;
  // For each channel of the result, whether DWA must store it without loss.
  std::vector<bool> exact;
  // They run in order, and may overwrite what a later one reads.
  std::vector<ExrLayerEdit> edits;
  // ZIP takes its time, for a smaller file. That repacks a part that would otherwise be copied.
  bool isSmall = false;
};

// Fills the empty file at `utf8Path`, and returns the sampled colours as RGB. A part whose pixels and compression do
// not change keeps its packed bytes.
std::vector<float> rewriteExr(Source& source, const std::vector<ExrPartRewrite>& parts, const std::string& utf8Path);

}  // namespace tristim
