#include "analysis/regions.h"

#include <algorithm>
#include <string>
#include <vector>

#include "analysis/planes.h"
#include "core/parallel.h"
#include "core/task.h"
#include "kernels/analysis/pixel_measures.h"

namespace tristim {
namespace {

void checkLabel(int32_t label) {
  if (label < 0) throw Error("ERR_OUT_OF_RANGE", "labels must be 0 or more, got " + std::to_string(label));
}

// Calls visit(label, begin, end) for each run of one label.
template <class Visit>
void forEachLabelRun(std::span<const int32_t> labels, const Chunk& chunk, Visit visit) {
  for (size_t begin = chunk.begin, end = begin; begin < chunk.end; begin = end) {
    const int32_t label = labels[begin];
    checkLabel(label);
    for (++end; end < chunk.end && labels[end] == label;) ++end;
    visit(label, begin, end);
  }
}

// Fills one map per chunk and merges them in order, so that sums are the same at any thread count.
template <class Map, class Fill>
Map gather(size_t count, size_t grain, Fill fill) {
  std::vector<Map> parts(chunkCount(count, grain));
  parallelFor(count, grain, [&](const Chunk& chunk) { fill(chunk, parts[chunk.index]); });
  Map all;
  for (Map& part : parts) {
    throwIfCancelled();
    all.merge(part);
    for (const auto& [key, value] : std::exchange(part, {})) {
      if constexpr (std::is_arithmetic_v<typename Map::mapped_type>)
        all[key] += value;
      else
        all[key].merge(value);
    }
  }
  return all;
}

template <class Sample>
void measureChunk(const Selection& selection, std::span<const int32_t> labels, const Chunk& chunk,
                  std::map<int32_t, Region>& regions) {
  const ImageView image = selection.image();
  std::vector<uint8_t> flags(chunk.end - chunk.begin);
  std::vector<Sample> brightness(flags.size());
  selection.flag(chunk.begin, flags.size(), flags.data());
  brightnessOf(pixelRun(image, chunk.begin, chunk.end), brightness.data());
  forEachLabelRun(labels, chunk, [&](int32_t label, size_t begin, size_t end) {
    std::conditional_t<std::is_integral_v<Sample>, uint32_t, double> sums[3] = {};
    size_t count = 0, brightest = 0;
    Sample highest = 0;
    for (size_t i = begin; i < end; ++i) {
      const auto color = colorAt<Sample>(image, i);
      if (flags[i - chunk.begin] == 0 || !isFinite(color)) continue;
      for (size_t c = 0; c < 3; ++c) sums[c] += color[c];
      if (count++ > 0 && brightness[i - chunk.begin] <= highest) continue;
      brightest = i;
      highest = brightness[i - chunk.begin];
    }
    if (count > 0)
      regions[label].merge(
          {{{1.0 * sums[0], 1.0 * sums[1], 1.0 * sums[2]}, static_cast<double>(count)}, brightest, highest * 1.0});
  });
}

}  // namespace

void Region::merge(const Region& later) {
  if (colors.weight == 0 || later.brightness > brightness) {
    brightest = later.brightest;
    brightness = later.brightness;
  }
  colors.merge(later.colors);
}

std::map<int32_t, Region> measureRegions(const Selection& selection, std::span<const int32_t> labels) {
  return gather<std::map<int32_t, Region>>(labels.size(), kPixelGrain, [&](const Chunk& chunk, auto& regions) {
    withSampleType(selection.image().depth,
                   [&](auto zero) { measureChunk<decltype(zero)>(selection, labels, chunk, regions); });
  });
}

std::map<std::pair<int32_t, int32_t>, Border> measureBorders(const ImageView& image, std::span<const int32_t> labels) {
  const cv::Mat gray = visibleBytes(image, 1);
  const size_t width = image.width;
  using Borders = std::map<std::pair<int32_t, int32_t>, Border>;
  return gather<Borders>(image.height, chunkCount(kPixelGrain, width), [&](const Chunk& chunk, Borders& borders) {
    std::vector<int32_t> least(width), greatest(width);
    for (size_t y = chunk.begin; y < chunk.end; ++y) {
      const size_t up = (y == 0 ? y : y - 1) * width, row = y * width, down = std::min(y + 1, image.height - 1) * width;
      for (size_t x = 0; x < width; ++x) {
        least[x] = std::min(labels[row + x], std::min(labels[up + x], labels[down + x]));
        greatest[x] = std::max(labels[row + x], std::max(labels[up + x], labels[down + x]));
      }
      for (size_t x = 0; x < width; ++x) {
        const size_t left = x == 0 ? x : x - 1, right = std::min(x + 1, width - 1);
        const int32_t low = std::min(least[x], std::min(least[left], least[right]));
        const int32_t high = std::max(greatest[x], std::max(greatest[left], greatest[right]));
        if (low == high) continue;
        const uint8_t* g = gray.data;
        const int across =
            g[up + right] - g[up + left] + 2 * (g[row + right] - g[row + left]) + g[down + right] - g[down + left];
        const int along =
            g[down + left] - g[up + left] + 2 * (g[down + x] - g[up + x]) + g[down + right] - g[up + right];
        const Border vote{1, std::sqrt((across * across + along * along) / 2.0) / (4 * 255)};
        const int32_t own = labels[row + x];
        if (low != own) borders[{low, own}].merge(vote);
        if (high != own) borders[{own, high}].merge(vote);
      }
    }
  });
}

std::map<int32_t, size_t> countLabels(std::span<const int32_t> labels) {
  return gather<std::map<int32_t, size_t>>(labels.size(), kPixelGrain, [&](const Chunk& chunk, auto& counts) {
    forEachLabelRun(labels, chunk, [&](int32_t label, size_t begin, size_t end) { counts[label] += end - begin; });
  });
}

void maskOfLabel(std::span<const int32_t> labels, int32_t label, uint8_t* mask) {
  parallelFor(labels.size(), kPixelGrain, [&](const Chunk& chunk) {
    std::transform(labels.data() + chunk.begin, labels.data() + chunk.end, mask + chunk.begin,
                   [label](int32_t own) -> uint8_t { return own == label ? 255 : 0; });
  });
}

}  // namespace tristim
