#include "match/cards/scale_card.h"

#include <algorithm>

#include "core/task.h"
#include "match/cards/scale_card_edges.h"

namespace tristim {
namespace {

enum Patch : uint8_t { kRed, kYellow, kGreen, kBlue, kWhite, kGray, kBlack };

// Probes lie in the middle of black or white areas. The first two are the white and black patches.
struct Probe {
  Point place;
  bool isWhite;
};

constexpr double kScaleMiddle = 4.92;
constexpr Probe kProbes[] = {
    {{1, 1.95}, true},           {{1, 3.95}, false},
    {{3.6, 3.2}, true},          {{5, 3.2}, true},
    {{6.4, 3.2}, true},          {{0.5, kScaleMiddle}, false},
    {{1.5, kScaleMiddle}, true}, {{2.5, kScaleMiddle}, false},
    {{3.5, kScaleMiddle}, true}, {{4.5, kScaleMiddle}, false},
    {{5.5, kScaleMiddle}, true}, {{6.5, kScaleMiddle}, false},
    {{7.5, kScaleMiddle}, true},
};
constexpr int kMostFailures = 4;

const Layout& layout() { return layoutOf(CardType::kScaleCard); }

double brightnessOf(const Rgb& color) { return (color[0] + color[1] + color[2]) / 3; }

// Returns true if two of the four colours compare as they would under any light. `first` must come before `second`. The
// blue channel is ignored, because the light may have no blue.
bool areInOrder(size_t first, const Rgb& a, size_t second, const Rgb& b) {
  const auto exceeds = [](double more, double less) { return more > 1.15 * less + 0.01; };
  if (first == kRed && second == kYellow) return exceeds(b[1], a[1]) && !exceeds(a[0], b[0]);
  if (first == kRed && second == kGreen) return exceeds(a[0], b[0]) && exceeds(b[1], a[1]);
  if (first == kRed) return exceeds(a[0], b[0]) && exceeds(a[0] * b[1] + 0.02 * a[0], b[0] * a[1]);
  if (first == kYellow && second == kGreen) return exceeds(a[0], b[0]) && b[1] * a[0] > 1.15 * a[1] * b[0];
  if (first == kYellow) return exceeds(a[0], b[0]) && exceeds(a[1], b[1]);
  return exceeds(a[1], b[1]);
}

// Returns true if at least three of the four colours are in order.
bool looksLikeStrip(const ImageView& rgb, Point red, Point step) {
  std::array<std::optional<Rgb>, 4> colors;
  for (size_t i = 0; i < 4; ++i) colors[i] = colorAt(rgb, red + step * static_cast<double>(i));
  std::array<int, 4> blame{};
  int faults = 0;
  for (size_t i = 0; i < 4; ++i) {
    for (size_t j = i + 1; j < 4; ++j) {
      const auto &first = colors[i], &second = colors[j];
      if (first && second && areInOrder(i, *first, j, *second)) continue;
      ++blame[i];
      ++blame[j];
      ++faults;
    }
  }
  return std::ranges::max(blame) == faults;
}

// A card without perspective, given by the centre of its red patch and one-centimetre vectors along and across it.
struct Axes {
  Point red;
  Point along;
  Point across;

  Point operator()(Point place) const {
    const auto [x, y] = place - layout().patches[kRed].center;
    return red + along * x + across * y;
  }
};

// Returns how much lighter the white areas are than the black ones.
double contrastAt(const ImageView& rgb, const Axes& axes) {
  std::array<double, 2> sums{};
  std::array<double, 2> counts{};
  for (const auto& [place, isWhite] : kProbes) {
    // Sampling near an area's corners makes the score peak when the probe is centred on it.
    for (const Point offset : {Point{-1, -1}, Point{1, -1}, Point{-1, 1}, Point{1, 1}}) {
      const auto color = colorAt(rgb, axes(place + offset * 0.3));
      sums[isWhite] += color ? brightnessOf(*color) : 0;
      counts[isWhite] += color.has_value();
    }
  }
  if (std::min(counts[0], counts[1]) < 12) return 0;
  return sums[1] / counts[1] - sums[0] / counts[0];
}

// Most of the card is white, which is lighter than its colours in every channel, or nearly so in a shadow.
bool hasWhiteBeside(const ImageView& rgb, const Axes& axes) {
  Rgb lightest{};
  for (const Patch patch : {kRed, kYellow, kGreen, kBlue}) {
    const Rgb color = colorAt(rgb, axes(layout().patches[patch].center)).value_or(Rgb{});
    for (size_t c = 0; c < 3; ++c) lightest[c] = std::max(lightest[c], color[c]);
  }
  const auto isWhite = [&](Point place) {
    const Rgb color = colorAt(rgb, axes(place)).value_or(Rgb{});
    return std::ranges::equal(color, lightest, [](double white, double other) { return white + 0.02 > 0.68 * other; });
  };
  return std::ranges::count_if(std::array<Point, 5>{{{1, 2}, {3.7, 2.9}, {4.6, 3.4}, {5.4, 2.9}, {6.3, 3.4}}},
                               isWhite) >= 3;
}

// A patch's shape tells only roughly how the card runs across, so nearby directions are tried, on both sides.
std::optional<Axes> findAxes(const ImageView& rgb, const Blob& patch, Point red, Point step) {
  const Point square{-(patch.xy * step.x + patch.yy * step.y), patch.xx * step.x + patch.xy * step.y};
  constexpr double kPatchHeight = 1.45;
  std::optional<Axes> best;
  double most = 0.2 * brightnessOf(patch.color);
  for (const double side : {-1, 1}) {
    if (!hasWhiteBeside(rgb, {red, step * 0.5, square * (1.1 * side / kPatchHeight)})) continue;
    for (int stretch = -3; stretch <= 5; ++stretch) {
      for (int shear = -3; shear <= 3; ++shear) {
        const Point across = square * (side * std::pow(1.08, stretch) / kPatchHeight) + step * (0.04 * shear);
        const Axes axes{red, step * 0.5, across};
        if (const double contrast = contrastAt(rgb, axes); contrast > most) {
          most = contrast;
          best = axes;
        }
      }
    }
  }
  return best;
}

std::optional<Sighting> sightFrom(const ImageView& rgb, const Blob& patch, Point red, Point step) {
  const auto axes = findAxes(rgb, patch, red, step);
  if (!axes) return {};
  const Point size = layout().size;
  auto sighting = fitScaleCardEdges(rgb, {(*axes)({0, 0}), (*axes)({size.x, 0}), (*axes)(size), (*axes)({0, size.y})});
  if (!sighting) return {};
  const Homography place(size, sighting->corners);
  const ScaleCardLook look = judgeScaleCard([&](Point point) { return colorAt(rgb, place(point)); });
  if (!look.isCard) return {};
  sighting->score = look.score;
  return sighting;
}

Rgb medianOf(std::vector<Rgb> colors) {
  std::ranges::sort(colors, {}, brightnessOf);
  return colors[colors.size() / 2];
}

// Each channel of `level` is 0 at the card's black and 1 at its white.
bool looksLike(size_t patch, const Rgb& level, bool hasBlue) {
  const auto [r, g, b] = level;
  switch (patch) {
    case kRed: return r > 0.35 && r > g + 0.25 && (!hasBlue || r > b + 0.2);
    case kYellow: return r > 0.55 && g > 0.45 && (!hasBlue || g > b + 0.2);
    case kGreen: return g > r + 0.12 && (!hasBlue || g > b);
    case kBlue: return r < 0.55 && g < 0.6 && (!hasBlue || (b > g + 0.03 && b > r - 0.05));
    default: return g > 0.12 && g < 0.95 && std::abs(r - g) < 0.2 && (!hasBlue || std::abs(b - g) < 0.2);
  }
}

}  // namespace

ScaleCardLook judgeScaleCard(const std::function<std::optional<Rgb>(Point)>& colorOf) {
  std::array<std::vector<Rgb>, 2> shades;
  for (const auto& [place, isWhite] : kProbes) {
    if (const auto color = colorOf(place)) shades[isWhite].push_back(*color);
  }
  if (shades[0].empty() || shades[1].empty()) return {};
  const Rgb black = medianOf(shades[0]);
  const Rgb white = medianOf(shades[1]);
  const double contrast = brightnessOf(white) - brightnessOf(black);
  if (!(contrast > std::max(0.03, 0.25 * brightnessOf(white)))) return {};
  const bool hasBlue = white[2] - black[2] > 0.25 * contrast;
  const auto levelOf = [&](Rgb color) {
    for (size_t c = 0; c < 3; ++c) color[c] = (color[c] - black[c]) / std::max(white[c] - black[c], 0.25 * contrast);
    return color;
  };

  ScaleCardLook look{.contrast = contrast};
  int failures = 0;
  for (const Patch patch : {kRed, kYellow, kGreen, kBlue, kGray}) {
    const auto color = colorOf(layout().patches[patch].center);
    look.strays[patch] = !color || !looksLike(patch, levelOf(*color), hasBlue);
    failures += look.strays[patch];
  }
  const int wrongColors = failures - look.strays[kGray];
  for (const Probe& probe : kProbes) {
    const auto color = colorOf(probe.place);
    const Rgb level = levelOf(color.value_or(black));
    const double wanted = probe.isWhite ? 1 : 0;
    const bool fails =
        !color || std::abs((level[0] + level[1]) / 2 - wanted) > 0.35 || std::abs(level[0] - level[1]) > 0.15;
    failures += fails;
    if (&probe < kProbes + 2) look.strays[probe.isWhite ? kWhite : kBlack] = fails;
  }
  look.score = 1 - failures / (5.0 + std::size(kProbes));
  look.isCard = failures <= kMostFailures && wrongColors <= 1;
  return look;
}

std::vector<Sighting> sightScaleCards(const ImageView& rgb, const Blobs& blobs) {
  std::vector<Sighting> sightings;
  for (const Blob& first : blobs.all()) {
    throwIfCancelled();
    const double side = std::sqrt(first.area);
    // The patches touch, so their blobs are separated only by edges a few pixels wide.
    blobs.forEachNear(first.center, 2 * side + 5, [&](const Blob& second) {
      if (&first == &second || !first.isSizedLike(second)) return;
      const Point step = second.center - first.center;
      for (const Patch patch : {kRed, kYellow, kGreen}) {
        const Point red = first.center - step * patch;
        if (!areInOrder(patch, first.color, patch + 1, second.color) || !looksLikeStrip(rgb, red, step)) continue;
        if (const auto sighting = sightFrom(rgb, first, red, step)) sightings.push_back(*sighting);
      }
    });
  }
  return sightings;
}

}  // namespace tristim
