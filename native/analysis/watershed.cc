#include "analysis/watershed.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <numeric>
#include <opencv2/imgproc.hpp>
#include <vector>

#include "analysis/disk_filters.h"
#include "analysis/planes.h"
#include "analysis/statistics.h"
#include "core/parallel.h"
#include "core/task.h"

namespace tristim {
namespace {

constexpr int32_t kUnlabeled = -1;

// Transparent areas are left out. They are perfectly flat, and would lower the threshold until nothing visible passed
// it.
std::vector<uint32_t> countVisibleLevels(const cv::Mat& gradient, const ImageView& image) {
  cv::Mat pixels = gradient;
  if (image.hasAlpha()) cv::merge(std::vector{gradient, flagPlane(Selection(image))}, pixels);
  const ProgressStage silent(0, 0);
  std::vector<uint32_t> counts =
      countCodes(Selection({pixels.data, pixels.total(), 1, pixels.elemSize(), Depth::kUint8}));
  counts.resize(256);
  return counts;
}

// Returns the threshold below which the wide gradient is flat enough to seed a region. It is a quantile of the narrow
// gradient, raised for pictures whose gradients are all alike.
int flatnessThreshold(const std::vector<uint32_t>& counts, const WatershedOptions& options) {
  const double total = std::max(1.0, std::accumulate(counts.begin(), counts.end(), 0.0));
  double mean = 0, variance = 0;
  for (uint32_t level = 0; level < 256; ++level) mean += 1.0 * level * counts[level] / total;
  for (uint32_t level = 0; level < 256; ++level) variance += (level - mean) * (level - mean) * counts[level] / total;
  // Without `adaptive`, the 1e6 is deliberate. It makes the raise negligible, which gives the same regions as KALMUS.
  const double raise =
      options.adaptive ? std::min(0.45, 6.25 / (std::sqrt(variance) + 1e-6)) : 6.25 / (std::sqrt(variance) + 1e6);
  double rank = std::min(total - 1, std::floor(total * (options.baseRatio + raise)));
  size_t level = 0;
  for (; level < 255 && rank >= counts[level]; ++level) rank -= counts[level];
  return std::max(1, static_cast<int>(level));
}

// Labels the connected flat parts that are large enough, in the order of their first pixels.
size_t labelMarkers(const cv::Mat& flat, size_t leastPixels, int32_t* labels) {
  cv::Mat parts(flat.size(), CV_32S, labels);
  const auto count = static_cast<size_t>(cv::connectedComponents(flat, parts, 4, CV_32S));
  throwIfCancelled();
  int32_t* const end = labels + flat.total();
  const auto forEachRun = [&](auto visit) {
    for (int32_t* run = labels; run < end;) {
      const int32_t part = *run;
      int32_t* next = std::find_if(run + 1, end, [part](int32_t other) { return other != part; });
      visit(static_cast<size_t>(part), run, next);
      run = next;
    }
  };
  std::vector<uint32_t> sizes(count);
  forEachRun(
      [&](size_t part, const int32_t* run, const int32_t* next) { sizes[part] += static_cast<uint32_t>(next - run); });
  std::vector<int32_t> numbers(count, kUnlabeled);
  int32_t markers = 0;
  forEachRun([&](size_t part, int32_t* run, int32_t* next) {
    if (part != 0 && numbers[part] == kUnlabeled && sizes[part] >= leastPixels) numbers[part] = markers++;
    std::fill(run, next, numbers[part]);
  });
  return static_cast<size_t>(markers);
}

// Floods from the markers in order of gradient. With only 256 levels, the priority queue is one FIFO queue per level.
void flood(const cv::Mat& gradient, int32_t* labels) {
  const auto width = static_cast<uint32_t>(gradient.cols), total = static_cast<uint32_t>(gradient.total());
  const uint8_t* levels = gradient.data;
  std::array<std::deque<uint32_t>, 256> queues;
  const auto forEachOpenNeighbor = [&](uint32_t at, uint32_t x, auto visit) {
    if (at >= width && labels[at - width] == kUnlabeled) visit(at - width);
    if (x > 0 && labels[at - 1] == kUnlabeled) visit(at - 1);
    if (x + 1 < width && labels[at + 1] == kUnlabeled) visit(at + 1);
    if (at + width < total && labels[at + width] == kUnlabeled) visit(at + width);
  };

  // Only the edge of a marker is queued, because its inside has no unlabelled neighbours.
  uint32_t open = 0;
  for (uint32_t start = 0; start < total; start += width) {
    throwIfCancelled();
    for (uint32_t x = 0, at = start; x < width; ++x, ++at) {
      bool isShore = false;
      if (labels[at] == kUnlabeled)
        ++open;
      else
        forEachOpenNeighbor(at, x, [&](uint32_t) { isShore = true; });
      if (isShore) queues[levels[at]].push_back(at);
    }
  }

  for (size_t level = 0, done = 0; level < queues.size();) {
    if (queues[level].empty()) {
      ++level;
      continue;
    }
    if (++done % kPixelGrain == 0) {
      throwIfCancelled();
      reportProgress(std::min(1.0, static_cast<double>(done) / open));
    }
    const uint32_t at = queues[level].front();
    queues[level].pop_front();
    forEachOpenNeighbor(at, at % width, [&](uint32_t neighbor) {
      labels[neighbor] = labels[at];
      queues[levels[neighbor]].push_back(neighbor);
      level = std::min<size_t>(level, levels[neighbor]);
    });
  }
}

}  // namespace

size_t watershed(const ImageView& image, const WatershedOptions& options, int32_t* labels) {
  const auto staged = [](double from, double to, auto filter, const cv::Mat& plane, int radius) {
    const ProgressStage stage(from, to);
    return filter(plane, radius);
  };
  const cv::Mat smooth = staged(0, 0.3, diskMedian, visibleBytes(image, 1), options.denoiseRadius);
  const cv::Mat gradient = staged(0.3, 0.35, diskRange, smooth, options.gradientRadius);
  const cv::Mat flat = staged(0.35, 0.4, diskRange, smooth, options.markerRadius) <
                       flatnessThreshold(countVisibleLevels(gradient, image), options);
  const size_t count =
      labelMarkers(flat, static_cast<size_t>(static_cast<double>(image.pixels()) * options.minSegmentSize), labels);
  if (count <= 1) {
    std::fill_n(labels, image.pixels(), 0);
    return 1;
  }
  const ProgressStage stage(0.5, 1);
  flood(gradient, labels);
  return count;
}

}  // namespace tristim
