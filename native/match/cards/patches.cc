#include "match/cards/patches.h"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <vector>

#include "core/opencv.h"
#include "core/parallel.h"
#include "core/task.h"
#include "kernels/pixels/tile_io.h"
#include "match/cards/agreement.h"
#include "match/cards/scale_card.h"

namespace tristim {
namespace {

constexpr int kQuickSide = 5;
// Conversions round video's white to 234 or 235.
constexpr double kVideoWhite = 234.5 / 255;

struct Rating {
  double score;
  bool isCard;
};

Rating rate(const ImageView& image, CardType type, const Quad& corners, const KnownCharts& known) {
  const Layout& layout = layoutOf(type);
  const Homography place(layout.size, corners);
  const auto colorOf = [&](Point point) -> std::optional<Rgb> {
    const auto measured = measureArea(image, place, {point, {0.4, 0.4}}, kQuickSide);
    return measured ? std::optional(measured->color) : std::nullopt;
  };
  if (type == CardType::kScaleCard) {
    const ScaleCardLook look = judgeScaleCard(colorOf);
    return {look.score, look.isCard};
  }
  SeenColors seen;
  std::ranges::transform(layout.patches, seen.begin(), colorOf, &PatchArea::center);
  const Agreement agreement = measureAgreement(seen, known[static_cast<size_t>(type)]);
  return {agreement.score, agreement.isChart};
}

bool exceedsWhite(const ImageView& image) {
  // Sharpening and a change of gamut overshoot by less than this.
  constexpr double kWellAboveWhite = 1.25;
  if (image.depth != Depth::kFloat32) return false;
  const ProgressStage silent(0, 0);
  std::atomic<bool> exceeds = false;
  parallelFor(image.height, chunkCount(kPixelGrain, image.width), [&](const Chunk& rows) {
    if (exceeds) return;
    const cv::Mat samples = asMat(image.rows(rows.begin, rows.end - rows.begin)).reshape(1);
    if (cv::countNonZero(samples > kWellAboveWhite) > 0) exceeds = true;
  });
  return exceeds;
}

// If an image clips at video white, blown areas pile up on one exact grey, unlike any real surface, and hardly anything
// is lighter.
bool clipsAtVideoWhite(const ImageView& image) {
  constexpr size_t kSamples = 4099;
  constexpr double kCode = 1.0 / 255;
  size_t onIt = 0, below = 0, above = 0;
  Tile pixel;
  for (size_t i = 0; i < kSamples; ++i) {
    loadTile(image, i * image.pixels() / kSamples, 1, pixel);
    const auto [low, high] = std::minmax({pixel.plane[0][0], pixel.plane[1][0], pixel.plane[2][0]});
    const bool isOnIt = high - low < 0.5 * kCode && std::abs(low - kVideoWhite) < 1.2 * kCode;
    onIt += isOnIt;
    below += !isOnIt && high > kVideoWhite - 8 * kCode;
    above += low > kVideoWhite + 4 * kCode;
  }
  // Some values must lie just below that grey, which rules out a drawing with a flat backdrop of it.
  return onIt > kSamples / 50 && 2 * onIt > below && 8 * below > onIt && above < kSamples / 1000;
}

}  // namespace

std::optional<Measurement> measureArea(const ImageView& image, const Homography& place, const PatchArea& area,
                                       int side) {
  const auto width = static_cast<double>(image.width);
  const auto height = static_cast<double>(image.height);
  Tile pixel;
  std::array<std::vector<float>, 3> samples;
  for (int down = 0; down < side; ++down) {
    for (int across = 0; across < side; ++across) {
      const Point offset{((across + 0.5) / side - 0.5) * area.size.x, ((down + 0.5) / side - 0.5) * area.size.y};
      const auto [x, y] = place(area.center + offset);
      if (!(x >= 0 && x < width && y >= 0 && y < height)) continue;
      loadTile(image, static_cast<size_t>(y) * image.width + static_cast<size_t>(x), 1, pixel);
      if (!(pixel.plane[3][0] > 0) || !std::isfinite(pixel.plane[0][0] + pixel.plane[1][0] + pixel.plane[2][0]))
        continue;
      for (size_t c = 0; c < 3; ++c) samples[c].push_back(pixel.plane[c][0]);
    }
  }
  const auto count = std::ssize(samples[0]);
  if (4 * count < side * side) return {};
  Measurement measured{};
  for (size_t c = 0; c < 3; ++c) {
    const auto first = samples[c].begin() + count / 4;
    const auto last = samples[c].end() - 1 - count / 4;
    std::ranges::nth_element(samples[c], first);
    const float low = *first;
    std::nth_element(first, last, samples[c].end());
    measured.color[c] = std::accumulate(first, last + 1, 0.0) / static_cast<double>(last + 1 - first);
    measured.spread = std::max<double>(measured.spread, *last - low);
  }
  return measured;
}

std::optional<double> findClippingLevel(const ImageView& image) {
  if (exceedsWhite(image)) return {};
  return clipsAtVideoWhite(image) ? kVideoWhite : 1;
}

Sighting orientCard(const ImageView& image, const Quad& corners, std::span<const CardType> types,
                    const KnownCharts& known) {
  Sighting best{types[0], corners, 0};
  Rating most{0, false};
  for (const CardType type : types) {
    for (const Quad& start : {corners, Quad{corners[1], corners[2], corners[3], corners[0]}}) {
      for (size_t flip = 0; flip < kFlips; ++flip) {
        const Rating rating = rate(image, type, flipped(start, flip), known);
        // Colours that look like no card are read as the first type.
        if (!rating.isCard && type != types[0]) continue;
        if (std::pair(rating.isCard, rating.score) <= std::pair(most.isCard, most.score)) continue;
        most = rating;
        best = {type, flipped(start, flip), rating.isCard ? rating.score : 0};
      }
    }
  }
  return best;
}

}  // namespace tristim
