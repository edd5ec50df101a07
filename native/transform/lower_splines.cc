// RGB curves, the tone scales of ACES 1 among them, as quadratic splines in the manner of Schumaker,
// "On shape preserving quadratic spline interpolation", 1983.
#include <cmath>
#include <memory>

#include "kernels/spline.h"
#include "transform/lower.h"

namespace tristim {
namespace {

struct Knot {
  double x, y, slope;
};

void addPiece(Spline& spline, const Knot& from, double curvature) {
  const size_t i = spline.pieces++;
  spline.start[i] = static_cast<float>(from.x);
  spline.a[i] = static_cast<float>(curvature);
  spline.b[i] = static_cast<float>(from.slope);
  spline.c[i] = static_cast<float>(from.y);
}

void addParabola(Spline& spline, const Knot& from, const Knot& to) {
  if (to.x > from.x) addPiece(spline, from, (to.slope - from.slope) / (2 * (to.x - from.x)));
}

// One parabola cannot meet both values and both slopes, so a knot goes between, placed to keep the shape.
Knot knotBetween(const Knot& from, const Knot& to) {
  const double width = to.x - from.x;
  const double secant = (to.y - from.y) / width;
  const double startExcess = from.slope - secant;
  const double endExcess = to.slope - secant;
  const double share = startExcess * endExcess >= 0 ? 0.5 : endExcess / (endExcess - startExcess);
  const double slope = 2 * secant - share * from.slope - (1 - share) * to.slope;
  return {from.x + share * width, from.y + share * width * (from.slope + slope) / 2, slope};
}

// Each inner slope is the mean of the two secants beside it, weighted by their lengths.
void estimateSlopes(std::vector<Knot>& knots) {
  constexpr double kLeastEndSlope = 0.01;
  const size_t last = knots.size() - 1;
  const auto secant = [&](size_t i) { return (knots[i + 1].y - knots[i].y) / (knots[i + 1].x - knots[i].x); };
  const auto length = [&](size_t i) { return std::hypot(knots[i + 1].y - knots[i].y, knots[i + 1].x - knots[i].x); };
  if (last == 1) {
    knots[0].slope = knots[1].slope = secant(0);
    return;
  }
  for (size_t i = 1; i < last; ++i) {
    knots[i].slope = (length(i - 1) * secant(i - 1) + length(i) * secant(i)) / (length(i - 1) + length(i));
  }
  knots[0].slope = std::max(kLeastEndSlope, (3 * secant(0) - knots[1].slope) / 2);
  knots[last].slope = std::max(kLeastEndSlope, (3 * secant(last - 1) - knots[last - 1].slope) / 2);
}

// Null for a curve that is too long for the kernel, or that would turn back, which OpenColorIO mends in its own way.
std::shared_ptr<Spline> fit(std::vector<Knot> knots, bool slopesGiven) {
  if (knots.size() < 2 || 2 * knots.size() > Spline::kMostPieces) return nullptr;
  if (!slopesGiven) estimateSlopes(knots);
  auto spline = std::make_shared<Spline>();
  addPiece(*spline, knots.front(), 0);
  for (size_t i = 0; i + 1 < knots.size(); ++i) {
    const Knot middle = knotBetween(knots[i], knots[i + 1]);
    if (!(middle.slope >= 0)) return nullptr;
    addParabola(*spline, knots[i], middle);
    addParabola(*spline, middle, knots[i + 1]);
  }
  addPiece(*spline, knots.back(), 0);
  return spline;
}

}  // namespace

std::optional<Steps> lowerSplines(const OCIO::Transform& operation) {
  const auto* curves = dynamic_cast<const OCIO::GradingRGBCurveTransform*>(&operation);
  if (curves == nullptr || isInverse(operation)) return {};
  if (curves->getStyle() == OCIO::GRADING_LIN && !curves->getBypassLinToLog()) return {};

  Steps steps;
  for (const OCIO::RGBCurveType type : {OCIO::RGB_RED, OCIO::RGB_GREEN, OCIO::RGB_BLUE, OCIO::RGB_MASTER}) {
    const OCIO::ConstGradingBSplineCurveRcPtr curve = curves->getValue()->getCurve(type);
    std::vector<Knot> knots;
    bool isIdentity = curve->slopesAreDefault();
    for (size_t i = 0; i < curve->getNumControlPoints(); ++i) {
      knots.push_back({curve->getControlPoint(i).m_x, curve->getControlPoint(i).m_y, curve->getSlope(i)});
      isIdentity &= knots.back().x == knots.back().y;
    }
    if (isIdentity) continue;
    const std::shared_ptr<Spline> spline = fit(knots, !curve->slopesAreDefault());
    if (!spline) return {};
    for (size_t c = 0; c < 3; ++c) {
      if (type != OCIO::RGB_MASTER && static_cast<size_t>(type) != c) continue;
      steps.push_back({"spline", [spline, c](Tile& tile) { applySpline(*spline, c, tile); }, 2});
    }
  }
  return steps;
}

}  // namespace tristim
