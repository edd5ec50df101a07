#include "transform/unsharp.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>
#include <vector>

#include "core/opencv.h"
#include "core/parallel.h"
#include "kernels/pixels/tile_io.h"
#include "kernels/transform/linear.h"

namespace tristim {
namespace {

// Neighbouring bands both process their overlap, so a band must be tall compared with the radius.
constexpr size_t kLeastBandRows = 32;
constexpr size_t kBandRadii = 8;

struct Scratch {
  cv::Mat padded;
  cv::Mat sharp;
};

}  // namespace

void unsharpMask(const ImageView& source, const MutableImageView& target, double sigma, double amount) {
  requireSameSize(source, target);
  require(sigma >= 0 && sigma <= 1000, "sigma is out of range");
  std::vector<uint8_t> copy;
  ImageView original = source;
  if (source.data == target.data) {
    copy.assign(source.data, source.data + source.bytes());
    original.data = copy.data();
  }

  const auto radius = static_cast<size_t>(std::floor(4 * sigma + 0.5));
  const cv::Mat taps = cv::getGaussianKernel(static_cast<int>(2 * radius + 1), sigma, CV_32F);
  std::vector<Scratch> scratch(workerCount());
  parallelFor(source.height, std::max(kLeastBandRows, kBandRadii * radius), [&](const Chunk& band) {
    auto& [padded, sharp] = scratch[band.worker];
    const size_t top = band.begin - std::min(band.begin, radius);
    const size_t bottom = std::min(source.height, band.end + radius);
    asMat(original.rows(top, bottom - top)).convertTo(padded, CV_32F, 1.0 / whiteOf(source.depth));
    // OpenCV's filters read beyond a submatrix into its parent, and reflect only at the parent's edges.
    const cv::Mat rows = padded.rowRange(static_cast<int>(band.begin - top), static_cast<int>(band.end - top));
    cv::sepFilter2D(rows, sharp, CV_32F, taps, taps, {-1, -1}, 0, cv::BORDER_REFLECT);
    cv::addWeighted(rows, 1 + amount, sharp, -amount, 0, sharp);

    const ImageView result{sharp.data, source.width, band.end - band.begin, source.channels, Depth::kFloat32};
    const size_t offset = band.begin * source.width;
    forEachTile(result, 0, result.pixels(), [&](Tile& tile, size_t first) {
      for (size_t c = 0; c < 3; ++c) applyRange({1, 0, 0, 1}, c, tile);
      if (source.hasAlpha()) {
        Tile before;
        loadTile(original, offset + first, tile.count, before);
        std::copy_n(before.plane[3], tile.paddedCount(), tile.plane[3]);
      }
      storeTile(tile, target, offset + first);
    });
  });
}

}  // namespace tristim
