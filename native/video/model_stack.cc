#include "video/model_stack.h"

#include <algorithm>
#include <opencv2/core.hpp>

#include "core/parallel.h"
#include "kernels/pixels/tile_io.h"
#include "kernels/video/blend.h"

namespace tristim {
namespace {

constexpr size_t kTimePlane = 6;
constexpr size_t kPlanesWithScale = 8;
constexpr size_t kPlanesWithGrid = 11;

size_t planeCount(const ModelStack& stack, const ImageView& a, const ImageView& b, size_t least) {
  requireSameSize(a, b);
  const size_t planes = stack.values.size() / (stack.width * stack.height);
  require(a.width <= stack.width && a.height <= stack.height && planes >= least, "the frames must fit the stack");
  return planes;
}

float* rowOf(const ModelStack& stack, size_t plane, size_t y) {
  return &stack.values[(plane * stack.height + y) * stack.width];
}

}  // namespace

void stackForModel(const ImageView& a, const ImageView& b, float t, const ModelStack& stack) {
  const size_t planes = planeCount(stack, a, b, kTimePlane + 1);
  const float stepX = 2 / static_cast<float>(stack.width - 1);
  const float stepY = 2 / static_cast<float>(stack.height - 1);
  parallelFor(stack.height, chunkCount(kPixelGrain, stack.width), [&](const Chunk& rows) {
    for (size_t y = rows.begin; y < rows.end; ++y) {
      for (size_t frame = 0; frame < 2 && y < a.height; ++frame) {
        forEachTile((frame == 0 ? a : b).rows(y, 1), 0, a.width, [&](const Tile& tile, size_t x) {
          for (size_t c = 0; c < 3; ++c) std::copy_n(tile.plane[c], tile.count, rowOf(stack, 3 * frame + c, y) + x);
        });
      }
      const auto fill = [&](size_t plane, float value) { std::fill_n(rowOf(stack, plane, y), stack.width, value); };
      fill(kTimePlane, t);
      if (planes == kPlanesWithScale) fill(kTimePlane + 1, 1);
      if (planes != kPlanesWithGrid) continue;
      float* across = rowOf(stack, kTimePlane + 1, y);
      for (size_t x = 0; x < stack.width; ++x) across[x] = static_cast<float>(x) * stepX - 1;
      fill(kTimePlane + 2, static_cast<float>(y) * stepY - 1);
      fill(kTimePlane + 3, stepX);
      fill(kTimePlane + 4, stepY);
    }
  });
}

void unstackFromModel(const ModelStack& stack, const ImageView& a, const ImageView& b, float t,
                      const MutableImageView& out) {
  planeCount(stack, a, b, 3);
  requireSameSize(a, out);
  parallelFor(a.height, chunkCount(kPixelGrain, a.width), [&](const Chunk& rows) {
    Tile later;
    for (size_t y = rows.begin; y < rows.end; ++y) {
      forEachTile(a.rows(y, 1), 0, a.width, [&](Tile& tile, size_t x) {
        loadTile(b.rows(y, 1), x, tile.count, later);
        blendTiles(tile, later, t);
        for (size_t c = 0; c < 3; ++c) std::copy_n(rowOf(stack, c, y) + x, tile.count, tile.plane[c]);
        storeTile(tile, out.rows(y, 1), x);
      });
    }
  });
}

void convertHalves(std::span<float> floats, std::span<uint16_t> halves, bool toHalves) {
  require(floats.size() == halves.size(), "the arrays must have one length");
  parallelFor(floats.size(), 4 * kPixelGrain, [&](const Chunk& chunk) {
    const int length = static_cast<int>(chunk.end - chunk.begin);
    cv::Mat wide(1, length, CV_32F, &floats[chunk.begin]);
    cv::Mat narrow(1, length, CV_16F, &halves[chunk.begin]);
    if (toHalves)
      wide.convertTo(narrow, CV_16F);
    else
      narrow.convertTo(wide, CV_32F);
  });
}

}  // namespace tristim
