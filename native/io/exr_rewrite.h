// Rewrites an EXR band by band. lib/grade decides what happens to each channel and attribute.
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

// A channel's index within its part, with the channels sorted by name.
using ExrChannelIndex = std::optional<size_t>;

// Applies a transform to one layer's pixels.
struct ExrLayerEdit {
  std::function<void(Tile&)> run;
  // The source's red, green and blue channels. An absent one reads as 0.
  std::array<ExrChannelIndex, 3> from;
  // This is set for a luminance/chroma layer. OpenEXR then computes the RGB, and `from` is not used.
  std::optional<std::string> chromaLayer;
  // The result's red, green, blue and alpha channels. With `isGray`, the first receives the luma.
  std::array<ExrChannelIndex, 4> to;
  bool isGray = false;
  // The alpha may be in another part of the source.
  ExrChannelIndex alpha;
  size_t alphaPart = 0;
  bool dividesByAlpha = false;
  // If true, rewriteExr returns a sample of the colours that go into `run`.
  bool isSampled = false;
  // The whole data window, already graded. It is used instead of `run`, except in the smaller levels of a mipmap.
  std::optional<ImageView> graded;
};

struct ExrPartRewrite {
  size_t source = 0;
  // The attributes as they are stored, without `chunkCount` and the terminating zero byte.
  ByteSpan header;
  // Each channel of the result starts as a copy of this source channel, or as zeros if none is given.
  std::vector<ExrChannelIndex> origins;
  // Says for each channel of the result whether DWA must store it losslessly.
  std::vector<bool> exact;
  // The edits run in order, and one may overwrite what a later one reads.
  std::vector<ExrLayerEdit> edits;
  // If true, ZIP works harder to make a smaller file, and a part that could have been copied is repacked.
  bool isSmall = false;
};

// Fills the empty file at `utf8Path`, and returns the sampled colours as RGB. A part whose pixels and compression do
// not change keeps its packed bytes.
std::vector<float> rewriteExr(Source& source, const std::vector<ExrPartRewrite>& parts, const std::string& utf8Path);

}  // namespace tristim
