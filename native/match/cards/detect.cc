#include "match/cards/detect.h"

#include <algorithm>
#include <memory>
#include <opencv2/imgproc.hpp>

#include "core/opencv.h"
#include "core/parallel.h"
#include "core/task.h"
#include "match/cards/charts.h"
#include "match/cards/scale_card.h"
#include "pixels/convert.h"

namespace tristim {
namespace {

// These bound the longest side of the copies that are searched. In the smallest, even a chart that fills the frame has
// small enough blobs.
constexpr int kLargestSide = 4096;
constexpr int kLeastSide = 120;
// A small picture is also searched enlarged, for patches of a few pixels.
constexpr int kEnlargedBelow = 1100;
// These are the variations allowed within a region. They range from dim, clean pictures to noisy ones.
constexpr uint8_t kEdgeThresholds[] = {2, 4, 9, 20, 40};
// Larger copies have too much noise for the lowest threshold to be worth its time.
constexpr size_t kMostPixelsForLowest = 2'000'000;

cv::Mat largestCopy(const ImageView& image) {
  const auto longest = static_cast<double>(std::max(image.width, image.height));
  cv::Mat sized = asMat(image);
  if (longest > kLargestSide || longest < kEnlargedBelow) {
    // OpenCV shrinks by a whole factor much faster than by a fraction.
    const double scale = longest > kLargestSide ? 1 / std::ceil(longest / kLargestSide) : 2;
    const cv::Size size(std::max(static_cast<int>(sized.cols * scale), 1),
                        std::max(static_cast<int>(sized.rows * scale), 1));
    cv::resize(asMat(image), sized, size, 0, 0, scale < 1 ? cv::INTER_AREA : cv::INTER_LINEAR);
  }
  if (sized.type() == CV_8UC3) return sized;
  cv::Mat rgb(sized.size(), CV_8UC3);
  const auto width = static_cast<size_t>(sized.cols);
  const auto height = static_cast<size_t>(sized.rows);
  convertImage({sized.data, width, height, image.channels, image.depth}, {rgb.data, width, height, 3, Depth::kUint8});
  return rgb;
}

// The picture at one scale, with its even areas at each threshold.
struct Copy {
  cv::Mat pixels;
  // The size of this copy's pixels, in pixels of the original picture.
  Point scale;
  std::unique_ptr<uint64_t[]> bits;
  std::vector<EvenAreas> areas;

  ImageView view() const {
    return {pixels.data, static_cast<size_t>(pixels.cols), static_cast<size_t>(pixels.rows), 3, Depth::kUint8};
  }
};

Copy prepareCopy(const cv::Mat& pixels, Point scale) {
  Copy copy{pixels, scale, {}, {}};
  const ImageView rgb = copy.view();
  const size_t rowWords = rgb.width / 64 + 1;
  copy.bits.reset(new uint64_t[std::size(kEdgeThresholds) * rgb.height * rowWords]);
  for (size_t i = rgb.pixels() > kMostPixelsForLowest ? 1 : 0; i < std::size(kEdgeThresholds); ++i)
    copy.areas.push_back({kEdgeThresholds[i], &copy.bits[i * rgb.height * rowWords], rowWords});
  constexpr size_t kBandRows = 96;
  parallelFor(rgb.height, kBandRows, [&](const Chunk& rows) { markEvenAreas(rgb, rows.begin, rows.end, copy.areas); });
  return copy;
}

// Each copy is half the size of the previous one.
std::vector<Copy> prepareCopies(const ImageView& image) {
  const ProgressStage silent(0, 0);
  std::vector<Copy> copies;
  cv::Mat pixels = largestCopy(image);
  Point scale{static_cast<double>(image.width) / pixels.cols, static_cast<double>(image.height) / pixels.rows};
  while (std::min(pixels.cols, pixels.rows) >= 4 * kChartRows) {
    copies.push_back(prepareCopy(pixels, scale));
    if (std::max(pixels.cols, pixels.rows) < 2 * kLeastSide) break;
    const cv::Size half(pixels.cols / 2, pixels.rows / 2);
    cv::Mat smaller;
    cv::resize(pixels(cv::Rect({0, 0}, half * 2)), smaller, half, 0, 0, cv::INTER_AREA);
    pixels = smaller;
    scale = scale * 2;
  }
  return copies;
}

std::vector<Sighting> search(const Copy& copy, const EvenAreas& areas, const KnownCharts& known, bool withScaleCards) {
  const Blobs blobs(copy.view(), areas);
  std::vector<Sighting> sightings = sightCharts(copy.view(), blobs, known);
  if (withScaleCards) std::ranges::copy(sightScaleCards(copy.view(), blobs), std::back_inserter(sightings));
  for (Sighting& sighting : sightings) {
    for (Point& corner : sighting.corners) corner = {corner.x * copy.scale.x, corner.y * copy.scale.y};
  }
  return sightings;
}

// Returns true if either quad contains the other's centre, or a point halfway from that centre to a corner.
bool overlap(const Quad& a, const Quad& b) {
  const auto reaches = [](const Quad& from, const Quad& into) {
    const Point center = (from[0] + from[1] + from[2] + from[3]) * 0.25;
    return contains(into, center) ||
           std::ranges::any_of(from, [&](Point corner) { return contains(into, (center + corner) * 0.5); });
  };
  return reaches(a, b) || reaches(b, a);
}

// Sightings of one card differ by noise, and their median is steadier than any one.
Quad medianAround(const Sighting& best, const std::vector<Sighting>& sightings) {
  const double reach = 0.16 * std::sqrt(areaOf(best.corners));
  std::vector<Sighting> same;
  std::ranges::copy_if(sightings, std::back_inserter(same), [&](const Sighting& other) {
    const auto isNear = [&](Point a, Point b) { return (a - b).length() <= reach; };
    return other.type == best.type && other.score >= 0.85 * best.score &&
           std::ranges::equal(other.corners, best.corners, isNear);
  });
  const size_t mostSupport = std::ranges::max(same, {}, &Sighting::support).support;
  std::erase_if(same, [&](const Sighting& other) { return 5 * other.support < 4 * mostSupport; });
  Quad median;
  std::vector<double> values(same.size());
  for (size_t corner = 0; corner < 4; ++corner) {
    for (const auto axis : {&Point::x, &Point::y}) {
      std::ranges::transform(same, values.begin(), [&](const Sighting& one) { return one.corners[corner].*axis; });
      std::ranges::sort(values);
      median[corner].*axis = values[values.size() / 2];
    }
  }
  return median;
}

}  // namespace

std::vector<Sighting> detectCards(const ImageView& image, const KnownCharts& known, bool withScaleCards) {
  if (image.colorChannels() == 1) return {};
  const std::vector<Copy> copies = prepareCopies(image);
  std::vector<std::pair<const Copy*, const EvenAreas*>> searches;
  for (const Copy& copy : copies) {
    for (const EvenAreas& areas : copy.areas) searches.emplace_back(&copy, &areas);
  }
  std::vector<std::vector<Sighting>> results(searches.size());
  parallelFor(searches.size(), 1, [&](const Chunk& chunk) {
    const auto [copy, areas] = searches[chunk.index];
    results[chunk.index] = search(*copy, *areas, known, withScaleCards);
  });

  std::vector<Sighting> sightings;
  for (const auto& result : results) sightings.insert(sightings.end(), result.begin(), result.end());
  std::ranges::stable_sort(sightings, std::greater(), &Sighting::score);
  std::vector<Sighting> cards;
  for (const Sighting& sighting : sightings) {
    throwIfCancelled();
    if (std::ranges::none_of(cards, [&](const Sighting& card) { return overlap(card.corners, sighting.corners); }))
      cards.push_back({sighting.type, medianAround(sighting, sightings), sighting.score});
  }
  std::ranges::stable_sort(cards, std::greater(), [](const Sighting& card) { return areaOf(card.corners); });
  return cards;
}

}  // namespace tristim
