#include "analysis/highlights.h"

#include <algorithm>
#include <numeric>
#include <opencv2/imgproc.hpp>

#include "analysis/planes.h"
#include "core/parallel.h"
#include "core/task.h"
#include "kernels/analysis/nearest.h"

namespace tristim {
namespace {

// Positions are clustered in about this many square blocks.
constexpr double kBlocks = 8192;

// Clears the flags of pixels whose brightness is not finite.
cv::Mat usableFlags(const Selection& selection, const cv::Mat& brightness) {
  cv::Mat flags = flagPlane(selection);
  if (brightness.depth() != CV_32F) return flags;
  const auto* values = brightness.ptr<float>();
  for (size_t i = 0, count = flags.total(); i < count; ++i)
    flags.data[i] &= static_cast<uint8_t>(std::isfinite(values[i]));
  return flags;
}

// Blurs the plane so that unselected pixels do not affect their neighbours.
void blurSelected(cv::Mat& plane, const cv::Mat& flags, int size) {
  require(size % 2 == 1, "a blur's size must be odd");
  if (size == 1) return;
  const auto blur = [size](cv::Mat& values) {
    throwIfCancelled();
    cv::GaussianBlur(values, values, {size, size}, 0);
  };
  if (static_cast<size_t>(cv::countNonZero(flags)) == flags.total()) return blur(plane);
  cv::Mat sums, weights;
  plane.convertTo(sums, CV_32F);
  sums.setTo(0, flags == 0);
  flags.convertTo(weights, CV_32F);
  blur(sums);
  blur(weights);
  cv::divide(sums, weights, sums);
  sums.convertTo(plane, plane.depth());
}

// Interpolates linearly between ranks.
double quantileOf(const cv::Mat& bytes, const cv::Mat& flags, double fraction) {
  size_t counts[256] = {};
  for (size_t i = 0, count = bytes.total(); i < count; ++i) counts[bytes.data[i]] += flags.data[i];
  std::partial_sum(std::begin(counts), std::end(counts), std::begin(counts));
  const double rank = (static_cast<double>(counts[255]) - 1) * fraction;
  const auto valueAt = [&](double whole) {
    return static_cast<double>(std::ranges::upper_bound(counts, static_cast<size_t>(std::max(whole, 0.0))) - counts);
  };
  return std::lerp(valueAt(std::floor(rank)), valueAt(std::ceil(rank)), rank - std::floor(rank));
}

cv::Mat brightParts(const Selection& selection, int blurSize, double amount) {
  const ImageView& image = selection.image();
  cv::Mat gray = visibleBytes(image, 1);
  const cv::Mat flags = usableFlags(selection, image.depth == Depth::kFloat32 ? brightnessPlane(image) : gray);
  blurSelected(gray, flags, blurSize);
  const cv::Mat unselected = flags == 0;
  cv::Mat bright = gray > std::floor(quantileOf(gray, flags, 1 - amount) - 1);
  // Unselected pixels are treated like the outside of the image: they cause no erosion, and are never marked bright.
  cv::erode(bright | unselected, bright, cv::Mat::ones(5, 5, CV_8U));
  cv::dilate(bright.setTo(0, unselected), bright, cv::Mat::ones(9, 9, CV_8U));
  return bright.setTo(0, unselected);
}

std::vector<WeightedColor> positionsIn(const cv::Mat& bright, size_t count) {
  const auto side = static_cast<int>(std::ceil(std::sqrt(static_cast<double>(count) / kBlocks)));
  std::vector<WeightedColor> points;
  for (int top = 0; top < bright.rows; top += side) {
    throwIfCancelled();
    for (int left = 0; left < bright.cols; left += side) {
      int64_t sumX = 0, sumY = 0, found = 0;
      for (int y = top; y < std::min(top + side, bright.rows); ++y) {
        const uint8_t* row = bright.ptr(y);
        for (int x = left; x < std::min(left + side, bright.cols); ++x) {
          const int64_t inside = row[x] & 1;
          sumX += inside * x, sumY += inside * y, found += inside;
        }
      }
      const auto weight = static_cast<double>(found);
      if (found > 0)
        points.push_back({{static_cast<double>(sumX) / weight, static_cast<double>(sumY) / weight, 0}, weight});
    }
  }
  return points;
}

// Marks each bright pixel with the index of its nearest centre plus 1, and returns each centre's colour total.
std::vector<Mass> markNearest(const ImageView& image, const cv::Mat& bright, std::span<const Center> centers,
                              uint8_t* mask) {
  const size_t grain = chunkCount(kPixelGrain, image.width);
  std::vector<std::vector<Mass>> parts(chunkCount(image.height, grain));
  parallelFor(image.height, grain, [&](const Chunk& chunk) {
    std::vector<Mass> masses(centers.size());
    Tile points{};
    int32_t nearest[Tile::kCapacity];
    for (size_t y = chunk.begin; y < chunk.end; ++y) {
      for (size_t left = 0; left < image.width; left += Tile::kCapacity) {
        points.count = std::min(Tile::kCapacity, image.width - left);
        for (size_t i = 0; i < points.count; ++i) points.plane[0][i] = static_cast<float>(static_cast<int>(left + i));
        std::fill_n(points.plane[1], points.count, static_cast<float>(y));
        findNearest({points.plane[0], points.plane[1], points.plane[2]}, points.paddedCount(), centers, nearest,
                    points.plane[3]);
        for (size_t i = 0, at = y * image.width + left; i < points.count; ++i, ++at) {
          if (bright.data[at] == 0) continue;
          mask[at] = static_cast<uint8_t>(nearest[i] + 1);
          masses[static_cast<size_t>(nearest[i])].add(colorAt(image, at));
        }
      }
    }
    parts[chunk.index] = std::move(masses);
  });
  for (size_t part = 1; part < parts.size(); ++part) {
    for (size_t k = 0; k < centers.size(); ++k) parts[0][k].merge(parts[part][k]);
  }
  return parts[0];
}

}  // namespace

std::optional<std::array<Extreme, 2>> findExtremes(const Selection& selection, int blurSize) {
  cv::Mat brightness = brightnessPlane(selection.image());
  const cv::Mat flags = usableFlags(selection, brightness);
  blurSelected(brightness, flags, blurSize);
  double least = 0, greatest = 0;
  cv::Point darkest, brightest;
  cv::minMaxLoc(brightness, &least, &greatest, &darkest, &brightest, flags);
  if (darkest.x < 0 || brightest.x < 0) return std::nullopt;
  const auto extreme = [&](cv::Point at, double value) {
    const auto x = static_cast<size_t>(at.x), y = static_cast<size_t>(at.y);
    return Extreme{x, y, value, colorAt(selection.image(), y * selection.image().width + x)};
  };
  return std::array{extreme(brightest, greatest), extreme(darkest, least)};
}

std::vector<Spot> findBrightSpots(const Selection& selection, int blurSize, double amount, const KmeansOptions& options,
                                  uint8_t* mask) {
  const ImageView& image = selection.image();
  const cv::Mat bright = brightParts(selection, blurSize, amount);
  const auto count = static_cast<size_t>(cv::countNonZero(bright));
  if (count < options.clusters) return {};

  std::vector<Center> centers;
  for (const auto& [position, weight] : kmeans(positionsIn(bright, count), options))
    centers.push_back({static_cast<float>(position[0]), static_cast<float>(position[1]), 0});
  const std::vector<Mass> masses = markNearest(image, bright, centers, mask);

  // The clusters were weighed in blocks. Counting pixels may swap two of similar size, so they are sorted again.
  std::vector<size_t> order(centers.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](size_t k) { return masses[k].weight; });
  std::vector<Spot> spots;
  uint8_t renumbered[256] = {};
  for (const size_t k : order) {
    if (masses[k].weight > 0)
      spots.push_back({static_cast<size_t>(centers[k][0]), static_cast<size_t>(centers[k][1]), masses[k]});
    renumbered[k + 1] = static_cast<uint8_t>(spots.size());
  }
  if (!std::ranges::is_sorted(order))
    std::for_each(mask, mask + image.pixels(), [&](uint8_t& mark) { mark = renumbered[mark]; });
  return spots;
}

}  // namespace tristim
