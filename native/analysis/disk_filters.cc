#include "analysis/disk_filters.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/parallel.h"
#include "kernels/analysis/disk.h"

namespace tristim {
namespace {

// Returns how far the disk reaches along one axis, at each distance along the other.
std::vector<int> reachOf(int radius) {
  std::vector<int> reach;
  for (int d = 0; d <= radius; ++d) reach.push_back(static_cast<int>(std::sqrt(radius * radius - d * d)));
  return reach;
}

cv::Mat withBorder(const cv::Mat& plane, int radius, cv::BorderTypes type) {
  cv::Mat bordered;
  cv::copyMakeBorder(plane, bordered, radius, radius, radius, radius + static_cast<int>(kDiskSlack), type, 255);
  return bordered;
}

// Computes the median's rank at each pixel of row y, which is half the number of pixels in its disk.
void middleRanks(cv::Size size, int y, const std::vector<int>& reach, std::vector<int16_t>& ranks) {
  const int radius = static_cast<int>(reach.size()) - 1;
  int count = 0;
  for (int x = 0; x < size.width; ++x) {
    const bool likeTheLast = x > radius && x + radius < size.width;
    if (!likeTheLast) {
      count = 0;
      for (int dy = std::max(-radius, -y); dy <= std::min(radius, size.height - 1 - y); ++dy) {
        const int across = reach[static_cast<size_t>(std::abs(dy))];
        count += std::min(across, x) + std::min(across, size.width - 1 - x) + 1;
      }
    }
    ranks[static_cast<size_t>(x)] = static_cast<int16_t>(count / 2);
  }
}

}  // namespace

// The border is white, which sorts last, so it is enough to lower the rank where the disk overhangs.
cv::Mat diskMedian(const cv::Mat& plane, int radius) {
  const std::vector<int> reach = reachOf(radius);
  cv::Mat bordered = withBorder(plane, radius, cv::BORDER_CONSTANT);
  bordered ^= 128;
  std::vector<ptrdiff_t> offsets;
  for (int dy = -radius; dy <= radius; ++dy) {
    const int across = reach[static_cast<size_t>(std::abs(dy))];
    for (int dx = -across; dx <= across; ++dx) offsets.push_back(dy * static_cast<ptrdiff_t>(bordered.cols) + dx);
  }
  cv::Mat median(plane.size(), CV_8U);
  const auto width = static_cast<size_t>(plane.cols);
  parallelFor(static_cast<size_t>(plane.rows), chunkCount(64 * kPixelGrain, width * offsets.size()),
              [&](const Chunk& chunk) {
                std::vector<int16_t> ranks(width + kDiskSlack);
                std::vector<uint8_t> row(width + kDiskSlack);
                for (auto y = static_cast<int>(chunk.begin); y < static_cast<int>(chunk.end); ++y) {
                  middleRanks(plane.size(), y, reach, ranks);
                  rankInDisk(bordered.ptr<int8_t>(y + radius) + radius, width, offsets, ranks.data(), row.data());
                  std::copy_n(row.data(), width, median.ptr(y));
                }
              });
  return median;
}

// Replicating the border is harmless: the edge pixel is nearer the centre than its copy, so it is in the disk anyway.
cv::Mat diskRange(const cv::Mat& plane, int radius) {
  const std::vector<int> reach = reachOf(radius);
  const cv::Mat bordered = withBorder(plane, radius, cv::BORDER_REPLICATE);
  cv::Mat range(plane.size(), CV_8U);
  const auto width = static_cast<size_t>(plane.cols), stride = static_cast<size_t>(bordered.cols);
  parallelFor(static_cast<size_t>(plane.rows), chunkCount(kPixelGrain, width), [&](const Chunk& chunk) {
    std::vector<uint8_t> scratch(4 * stride), row(stride);
    for (auto y = static_cast<int>(chunk.begin); y < static_cast<int>(chunk.end); ++y) {
      rangeInDisk(bordered.ptr(y + radius) + radius, width, stride, reach, scratch.data(), row.data());
      std::copy_n(row.data(), width, range.ptr(y));
    }
  });
  return range;
}

}  // namespace tristim
