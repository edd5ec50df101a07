#include "match/cards/charts.h"

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "match/cards/agreement.h"
#include "match/cards/lattice.h"
#include "match/cards/veil.h"

namespace tristim {
namespace {

// A grid that scores less than this is not worth trying again with glare removed.
constexpr double kLeastScoreUnderGlare = 0.25;

// The least that a window must score, in the quick comparison and in the full one.
struct Demands {
  double steps;
  double score;
};
constexpr Demands kAlone{0.35, 0};
// A mosaic has so many windows that one of them will resemble a damaged chart by chance.
constexpr Demands kInLargerGrid{0.7, 0.65};

// Returns the mean of four points around the middle of a cell.
std::optional<Rgb> colorOfCell(const ImageView& rgb, const Homography& place, Point cell) {
  Rgb sum{};
  double count = 0;
  for (const Point offset : {Point{-1, -1}, Point{1, -1}, Point{-1, 1}, Point{1, 1}}) {
    const auto color = colorAt(rgb, place(cell + offset * 0.12));
    if (!color) continue;
    for (size_t c = 0; c < 3; ++c) sum[c] += (*color)[c];
    ++count;
  }
  if (count < 2) return {};
  return Rgb{sum[0] / count, sum[1] / count, sum[2] / count};
}

// A chart's position in a lattice. The rows of an upright chart run along the lattice's y axis.
struct Window {
  int left;
  int top;
  bool upright;

  Lattice membersIn(const Lattice& lattice) const {
    Lattice inside;
    for (const auto& [x, y, blob] : lattice) {
      const Member moved = upright ? Member{y - top, x - left, blob} : Member{x - left, y - top, blob};
      if (moved.x >= 0 && moved.x < kChartColumns && moved.y >= 0 && moved.y < kChartRows) inside.push_back(moved);
    }
    return inside;
  }

  // Counts the lattice's blobs that lie in the window or next to it.
  size_t countAround(const Lattice& lattice) const {
    const int right = left + (upright ? kChartRows : kChartColumns);
    const int bottom = top + (upright ? kChartColumns : kChartRows);
    return std::ranges::count_if(lattice, [&](const Member& member) {
      return member.x >= left - 1 && member.x <= right && member.y >= top - 1 && member.y <= bottom;
    });
  }

  SeenColors colorsIn(const CellTable<std::optional<Rgb>>& colors) const {
    SeenColors seen;
    for (int i = 0; i < kChartColumns * kChartRows; ++i) {
      const int column = i % kChartColumns;
      const int row = i / kChartColumns;
      seen[i] = upright ? colors(left + row, top + column) : colors(left + column, top + row);
    }
    return seen;
  }
};

Quad cornersOf(const Homography& place) {
  constexpr double kRight = kChartColumns - 0.5;
  constexpr double kBottom = kChartRows - 0.5;
  return {place({-0.5, -0.5}), place({kRight, -0.5}), place({kRight, kBottom}), place({-0.5, kBottom})};
}

SeenColors withoutGlare(const ImageView& rgb, const Homography& place, const SeenColors& seen) {
  FrameColors frame;
  for (int i = 0; i < std::ssize(frame); ++i)
    frame[i] = colorAt(rgb, place(pointOf(i % int{kFrameColumns}, i / int{kFrameColumns}) - Point{0.5, 0.5}));
  return Veil(frame).removedFrom(seen);
}

// Tests each window of a lattice for a chart's colours.
class WindowJudge {
 public:
  WindowJudge(const ImageView& rgb, const KnownCharts& known) : rgb_(rgb), known_(known) {}

  std::vector<Sighting> sightings;

  void judge(const Lattice& lattice) {
    const Homography place = fitLattice(lattice);
    CellTable<std::optional<Rgb>> colors;
    for (int y = -kFarthest; y <= kFarthest; ++y) {
      for (int x = -kFarthest; x <= kFarthest; ++x) colors(x, y) = colorOfCell(rgb_, place, pointOf(x, y));
    }
    for (const bool upright : {false, true}) {
      for (int left = 1 - (upright ? kChartRows : kChartColumns); left <= 0; ++left) {
        for (int top = 1 - (upright ? kChartColumns : kChartRows); top <= 0; ++top) {
          const Window window{left, top, upright};
          const Lattice members = window.membersIn(lattice);
          if (members.size() < kLeastPatches || !isNew(members)) continue;
          const bool isCrowded = window.countAround(lattice) > members.size() + kChartColumns + 1;
          judgeWindow(members, window.colorsIn(colors), isCrowded ? kInLargerGrid : kAlone);
        }
      }
    }
  }

 private:
  // Lattices from neighbouring seeds share most of their windows. A window is identified by its blobs and their
  // distances from its middle, which do not change when it is flipped.
  bool isNew(const Lattice& members) {
    std::vector<std::tuple<const Blob*, int, int>> key;
    key.reserve(members.size());
    for (const auto& [x, y, blob] : members)
      key.emplace_back(blob, std::min(x, kChartColumns - 1 - x), std::min(y, kChartRows - 1 - y));
    std::ranges::sort(key);
    return judged_.insert(std::move(key)).second;
  }

  void judgeWindow(const Lattice& members, const SeenColors& seen, Demands demands) {
    for (size_t flip = 0; flip < kFlips; ++flip) {
      const SeenColors colors = flipped(seen, flip);
      for (const CardType type : {CardType::kColorChecker, CardType::kSpyderCheckr}) {
        const ChartColors& expected = known_[static_cast<size_t>(type)];
        if (compareSteps(colors, expected) < demands.steps) continue;
        Agreement agreement = measureAgreement(colors, expected);
        if (!agreement.isChart && agreement.score > kLeastScoreUnderGlare)
          agreement = measureAgreement(flipped(withoutGlare(rgb_, fitLattice(members), seen), flip), expected);
        if (!agreement.isChart || agreement.score < demands.score) continue;
        Lattice kept = members;
        const Quad corners = flipped(cornersOf(fitClosely(kept)), flip);
        if (isConvex(corners)) sightings.push_back({type, corners, agreement.score, kept.size()});
      }
    }
  }

  ImageView rgb_;
  const KnownCharts& known_;
  std::set<std::vector<std::tuple<const Blob*, int, int>>> judged_;
};

}  // namespace

std::vector<Sighting> sightCharts(const ImageView& rgb, const Blobs& blobs, const KnownCharts& known) {
  WindowJudge windows(rgb, known);
  forEachLattice(blobs, [&](const Lattice& lattice) { windows.judge(lattice); });
  return std::move(windows.sightings);
}

}  // namespace tristim
