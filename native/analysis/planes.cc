#include "analysis/planes.h"

#include <algorithm>
#include <vector>

#include "analysis/pixels.h"
#include "core/opencv.h"
#include "core/parallel.h"
#include "core/task.h"
#include "kernels/analysis/pixel_measures.h"
#include "kernels/pixels/tile_io.h"

namespace tristim {
namespace {

cv::Mat planeFor(const ImageView& image, int type) {
  if (image.pixels() > INT32_MAX) throw Error("ERR_LIMIT", "this works on at most 2147483647 pixels; shrink the image");
  return cv::Mat(static_cast<int>(image.height), static_cast<int>(image.width),
                 type);  // NOLINT(modernize-return-braced-init-list): braces would make a list of three.
}

}  // namespace

cv::Mat brightnessPlane(const ImageView& image) {
  cv::Mat plane = planeFor(image, asMat(image).depth());
  const ProgressStage silent(0, 0);
  parallelFor(image.pixels(), kPixelGrain, [&](const Chunk& chunk) {
    brightnessOf(pixelRun(image, chunk.begin, chunk.end), plane.data + chunk.begin * sampleBytes(image.depth));
  });
  return plane;
}

cv::Mat flagPlane(const Selection& selection) {
  cv::Mat plane = planeFor(selection.image(), CV_8U);
  const ProgressStage silent(0, 0);
  parallelFor(plane.total(), kPixelGrain, [&](const Chunk& chunk) {
    selection.flag(chunk.begin, chunk.end - chunk.begin, plane.data + chunk.begin);
  });
  return plane;
}

cv::Mat visibleBytes(const ImageView& image, size_t channels) {
  if (channels == 1 && image.depth == Depth::kUint8 && !image.hasAlpha()) return brightnessPlane(image);
  cv::Mat plane = planeFor(image, CV_8UC(static_cast<int>(channels)));
  const ProgressStage silent(0, 0);
  parallelFor(image.pixels(), kPixelGrain, [&](const Chunk& chunk) {
    forEachTile(image, chunk.begin, chunk.end, [&](Tile& tile, size_t first) {
      for (size_t c = 0; c < 3 && image.hasAlpha(); ++c) {
        for (size_t i = 0; i < tile.count; ++i) tile.plane[c][i] = tile.plane[3][i] > 0 ? tile.plane[c][i] : 0.5F;
      }
      uint8_t scratch[3 * Tile::kCapacity];
      const MutableImageView rgb{channels == 3 ? plane.data + 3 * first : scratch, tile.count, 1, 3, Depth::kUint8};
      storeTile(tile, rgb, 0);
      if (channels == 1) brightnessOf(rgb, plane.data + first);
    });
  });
  return plane;
}

}  // namespace tristim
