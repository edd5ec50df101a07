#include "match/cards/masks.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>
#include <vector>

#include "core/opencv.h"
#include "core/parallel.h"

namespace tristim {
namespace {

void requireMask(const ImageView& target) {
  require(target.channels == 1 && target.depth == Depth::kUint8, "a mask is one channel of bytes");
}

void fillQuad(const Quad& quad, uint8_t value, const MutableImageView& target) {
  std::vector<cv::Point> corners;
  const auto reach = static_cast<double>(4 * (target.width + target.height));
  for (const auto& [x, y] : quad) {
    require(std::abs(x) < reach && std::abs(y) < reach, "a corner is far outside the image");
    corners.emplace_back(cvFloor(x), cvFloor(y));
  }
  cv::fillConvexPoly(asMat(target), corners, value);
}

}  // namespace

void fillCard(CardType type, const Quad& corners, const std::vector<size_t>& without, const MutableImageView& target) {
  requireMask(target);
  fillQuad(corners, 255, target);
  const Layout& layout = layoutOf(type);
  const Homography place(layout.size, corners);
  for (const size_t patch : without) {
    require(patch < layout.patches.size(), "the card has no such patch");
    const Point center = layout.patches[patch].center;
    const auto [x, y] = layout.patchSizes[patch] * 0.5;
    const auto at = [&](Point offset) { return place(center + offset); };
    fillQuad({at({-x, -y}), at({x, -y}), at({x, y}), at({-x, y})}, 0, target);
  }
}

void hardenMask(const ImageView& soft, const MutableImageView& target) {
  requireMask(target);
  require(soft.channels == 1, "a mask must have one channel");
  double brightest = 0;
  cv::minMaxIdx(asMat(soft), nullptr, &brightest);
  if (!(brightest > 0)) return;
  const cv::Mat inside = asMat(soft) >= brightest * (199.5 / 255);
  if (soft.width == target.width && soft.height == target.height) return inside.copyTo(asMat(target));

  std::vector<size_t> columns(target.width);
  for (size_t x = 0; x < target.width; ++x) columns[x] = x * soft.width / target.width;
  parallelFor(target.height, chunkCount(kPixelGrain, target.width), [&](const Chunk& rows) {
    for (size_t y = rows.begin; y < rows.end; ++y) {
      const uint8_t* from = inside.ptr(static_cast<int>(y * soft.height / target.height));
      std::ranges::transform(columns, target.data + y * target.width, [from](size_t x) { return from[x]; });
    }
  });
}

}  // namespace tristim
