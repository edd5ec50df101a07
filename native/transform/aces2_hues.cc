// Builds the hue tables of ACES 2.0. The results depend on where the searches stop, so they use the Academy's steps.
#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numbers>

#include "core/error.h"
#include "kernels/transform/aces2_model-inl.h"
#include "transform/aces2_setup.h"

namespace tristim {
namespace {

namespace model = HWY_NAMESPACE::wide;
using Color = model::Triple<double>;

constexpr int kTurn = 360;
constexpr double kRadiansInADegree = std::numbers::pi / 180;
// The corners are in order of hue, starting at red.
constexpr std::array<Color, 6> kCubeCorners{{{1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 1, 1}, {0, 0, 1}, {1, 0, 1}}};

Color scaled(const Color& color, double gain) { return {color.x * gain, color.y * gain, color.z * gain}; }

double wrapped(double degrees) { return degrees - kTurn * std::floor(degrees / kTurn); }

double hueOf(const Color& opponents) { return wrapped(std::atan2(opponents.z, opponents.y) / kRadiansInADegree); }

struct Direction {
  explicit Direction(double hue) : cos(std::cos(hue * kRadiansInADegree)), sin(std::sin(hue * kRadiansInADegree)) {}

  Color opponents(double achromatic, double m) const { return {achromatic, m * cos, m * sin}; }

  double cos;
  double sin;
};

// Bisects an interval until it is within the tolerance, and returns its upper end, where `isPast` holds.
template <class Test>
double bisect(double low, double high, double tolerance, Test isPast) {
  while (high - low > tolerance) {
    const double middle = (low + high) / 2;
    (isPast(middle) ? high : low) = middle;
  }
  return high;
}

// Steps up from 0 until `isPast` holds or the limit is reached, then bisects the last step.
template <class Test>
double searchUpwards(double step, double limit, double tolerance, Test isPast) {
  double high = step;
  while (high < limit && !isPast(high)) high += step;
  return bisect(high - step, high, tolerance, isPast);
}

// Returns the colourfulness M at which a colour of peak lightness leaves AP1.
double reachAt(const Aces2& aces, const Aces2Space& reach, double hue) {
  const Direction direction(hue);
  return searchUpwards(50, 1300, 1e-2, [&](double m) {
    const auto [r, g, b] = model::rgbOf(reach, direction.opponents(aces.gamut.peakA, m));
    return std::min({r, g, b}) < 0;
  });
}

// The display's most colourful colours lie on the six edges of its cube that touch neither black nor white.
class CuspRing {
 public:
  CuspRing(const Aces2& aces, double peak) : aces_(aces), peak_(peak) {
    for (size_t i = 0; i < hues_.size(); ++i) hues_[i] = hueOf(along(i, 0));
    double turned = 0;
    for (size_t i = 0; i < hues_.size(); ++i) turned += widthOf(i);
    if (!(std::abs(turned - kTurn) < 1))
      throw Error("ERR_TRANSFORM", "the primaries of ACES2_OutputTransform do not give hues that go once around");
  }

  const std::array<double, 6>& cornerHues() const { return hues_; }

  model::Slice<double> sliceAt(double hue) const {
    size_t edge = 0;
    while (edge + 1 < hues_.size() && wrapped(hue - hues_[edge]) >= widthOf(edge)) ++edge;
    const Direction direction(hue);
    const double share = bisect(0, 1, 1e-7, [&](double t) {
      const Color opponents = along(edge, t);
      return opponents.z * direction.cos > opponents.y * direction.sin;
    });
    const Color cusp = along(edge, share);
    // The cusp is moved outwards, because smoothing the hulls shrinks the gamut there.
    return {aces_, model::lightnessOf(cusp.x), std::hypot(cusp.y, cusp.z) * (1 + 0.27 * model::kCuspSmoothing)};
  }

 private:
  double widthOf(size_t edge) const { return wrapped(hues_[(edge + 1) % hues_.size()] - hues_[edge]); }

  Color along(size_t edge, double t) const {
    const Color& from = kCubeCorners[edge];
    const Color& to = kCubeCorners[(edge + 1) % kCubeCorners.size()];
    const Color between{std::lerp(from.x, to.x, t), std::lerp(from.y, to.y, t), std::lerp(from.z, to.z, t)};
    return model::opponentsOf(aces_.display, scaled(between, peak_));
  }

  const Aces2& aces_;
  double peak_;
  std::array<double, 6> hues_{};
};

// Returns the exponent of the tightest upper hull that contains the display's gamut, tested at five lightnesses.
double upperExponentOf(const Aces2& aces, const model::Slice<double>& slice, double hue, double peak) {
  const Direction direction(hue);
  std::vector<model::Path<double>> paths;
  for (const double height : {0.01, 0.1, 0.5, 0.8, 0.99}) {
    const double j = std::lerp(slice.cuspJ, double{aces.gamut.peakJ}, height);
    paths.push_back(model::pathThrough(aces, slice, model::leanAt(aces, slice, j), j, slice.cuspM));
  }
  return 1 / searchUpwards(0.4, 5, 1e-5, [&](double gamma) {
           const auto isInside = [&](const model::Path<double>& path) {
             const double m = model::boundaryM(aces, slice, path, 1 / gamma);
             const double achromatic = model::achromaticOfLightness(path.axisJ + path.slope * m);
             const auto [r, g, b] = model::rgbOf(aces.display, direction.opponents(achromatic, m));
             return !(std::max({r, g, b}) > peak);
           };
           if (std::none_of(paths.begin(), paths.end(), isInside)) return true;
           // Only greater gammas are tried from here on, so a height that has passed need not be tried again.
           std::erase_if(paths, std::not_fn(isInside));
           return false;
         });
}

// Returns the sorted hues of the display's corners and of AP1's corners at peak lightness.
std::vector<double> cornerHues(const Aces2& aces, const Aces2Space& reach, const CuspRing& ring, double peak) {
  std::vector<double> hues(ring.cornerHues().begin(), ring.cornerHues().end());
  for (const Color& corner : kCubeCorners) {
    const auto opponents = [&](double gain) { return model::opponentsOf(reach, scaled(corner, gain)); };
    const auto isPast = [&](double gain) { return opponents(gain).x >= aces.gamut.peakA; };
    hues.push_back(hueOf(opponents(bisect(0, 1000 * peak, 1e-4, isPast))));
  }
  std::sort(hues.begin(), hues.end());
  return hues;
}

struct Anchor {
  double hue;
  int knot;
};

// There are 360 knots. Each corner takes the one nearest to its hue, or the next if that is taken.
std::vector<Anchor> anchorsOf(const std::vector<double>& corners) {
  std::vector<Anchor> anchors{{0, 0}};
  for (const double hue : corners) {
    const size_t count = anchors.size();
    int knot = std::clamp(static_cast<int>(std::lround(hue)), std::max(anchors.back().knot, 1), kTurn - 1);
    if (knot == anchors.back().knot) {
      const bool hasRoomBelow = count > 2 && anchors[count - 2].knot < knot - 1;
      if (hasRoomBelow)
        --anchors.back().knot;
      else
        ++knot;
    }
    if (knot < kTurn && hue > anchors.back().hue + 1e-3) anchors.push_back({hue, knot});
  }
  anchors.push_back({kTurn, kTurn});
  return anchors;
}

struct HueKnot {
  double hue;
  std::array<double, 3> values;
};

void setLine(Aces2Hues::Piece& piece, size_t index, double hue, double width, double from, double to) {
  piece.slope[index] = static_cast<float>((to - from) / width);
  piece.intercept[index] = static_cast<float>(from - piece.slope[index] * hue);
}

// A new piece starts at each knot and at each whole degree.
std::vector<Aces2Hues::Piece> piecesOf(const std::vector<HueKnot>& knots, const std::vector<double>& reach) {
  std::vector<Aces2Hues::Piece> pieces;
  for (size_t knot = 0, degree = 0; knot < kTurn && degree < kTurn;) {
    const HueKnot& from = knots[knot];
    const HueKnot& to = knots[knot + 1];
    Aces2Hues::Piece& piece = pieces.emplace_back();
    for (size_t i = 0; i < from.values.size(); ++i)
      setLine(piece, i, from.hue, to.hue - from.hue, from.values[i], to.values[i]);
    setLine(piece, from.values.size(), static_cast<double>(degree), 1, reach[degree], reach[degree + 1]);
    ++(to.hue < static_cast<double>(degree + 1) ? knot : degree);
  }
  return pieces;
}

}  // namespace

Aces2Hues tabulateAces2Hues(const Aces2& aces, const Aces2Space& reach, double peak) {
  const CuspRing ring(aces, peak);
  const std::vector<Anchor> anchors = anchorsOf(cornerHues(aces, reach, ring, peak));
  Aces2Hues table;
  std::vector<HueKnot> knots;
  for (size_t i = 0; i + 1 < anchors.size(); ++i) {
    const Anchor& from = anchors[i];
    const Anchor& to = anchors[i + 1];
    const double scale = (to.knot - from.knot) / (to.hue - from.hue);
    table.spans.push_back(
        {static_cast<float>(from.hue), static_cast<float>(scale), static_cast<float>(from.knot - scale * from.hue)});
    for (int knot = from.knot; knot < to.knot; ++knot) {
      const double hue = from.hue + (knot - from.knot) / scale;
      const model::Slice<double> slice = ring.sliceAt(hue);
      knots.push_back({hue, {slice.cuspJ, slice.cuspM, upperExponentOf(aces, slice, hue, peak)}});
    }
  }
  knots.push_back({kTurn, knots.front().values});

  std::vector<double> reaches(kTurn + 1);
  for (size_t degree = 0; degree < reaches.size(); ++degree)
    reaches[degree] = reachAt(aces, reach, static_cast<double>(degree % kTurn));
  table.pieces = piecesOf(knots, reaches);
  return table;
}

}  // namespace tristim
