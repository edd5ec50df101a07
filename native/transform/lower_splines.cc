// Lowers RGB curves, including the tone scales of ACES 1, to quadratic splines. The method follows Schumaker, "On shape
// preserving quadratic spline interpolation", 1983.
#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

#include "kernels/transform/spline.h"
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

// One parabola cannot match both values and both slopes, so an extra knot is placed where it preserves the shape.
Knot knotBetween(const Knot& from, const Knot& to) {
  const double width = to.x - from.x;
  const double secant = (to.y - from.y) / width;
  const double startExcess = from.slope - secant;
  const double endExcess = to.slope - secant;
  const double share = startExcess * endExcess >= 0 ? 0.5 : endExcess / (endExcess - startExcess);
  const double slope = 2 * secant - share * from.slope - (1 - share) * to.slope;
  return {from.x + share * width, from.y + share * width * (from.slope + slope) / 2, slope};
}

// OpenColorIO estimates missing slopes and adjusts given ones, even in the ACES tone scale, and does not expose the
// results. So we measure each slope on its curve. Next to a knot the curve is a parabola, so three points give the
// slope exactly.
void measureSlopes(std::vector<Knot>& knots, const OCIO::ConstGradingBSplineCurveRcPtr& curve) {
  constexpr double kNoise = 1e-4;
  const auto straight = OCIO::GradingBSplineCurve::Create({{0, 0}, {1, 1}});
  const auto alone = OCIO::GradingRGBCurveTransform::Create(OCIO::GRADING_LOG);
  alone->setValue(OCIO::GradingRGBCurve::Create(straight, straight, straight, curve));
  const auto cpu = bareConfig()->getProcessor(alone)->getOptimizedCPUProcessor(OCIO::OPTIMIZATION_NONE);

  for (size_t i = 0; i < knots.size(); ++i) {
    Knot& knot = knots[i];
    double measured = 0;
    double leastBend = std::numeric_limits<double>::infinity();
    // Beyond either end the curve is straight, so a long step is safe there.
    const double before = i == 0 ? -1 : (knots[i - 1].x - knot.x) / 16;
    const double after = i + 1 == knots.size() ? 1 : (knots[i + 1].x - knot.x) / 16;
    for (const double step : {i + 1 == knots.size() ? after : before, i == 0 ? before : after}) {
      float y[3];
      for (int n = 0; n < 3; ++n) y[n] = static_cast<float>(knot.x + (n + 1) * step);
      cpu->applyRGB(y);
      // A non-zero third difference shows that the parabola on this side ends within these points.
      const double bend = std::abs(y[2] - 3.0 * y[1] + 3.0 * y[0] - knot.y);
      if (bend < leastBend) measured = (4.0 * y[0] - y[1] - 3 * knot.y) / (2 * step);
      leastBend = std::min(leastBend, bend);
    }
    if (std::abs(measured - knot.slope) > kNoise) knot.slope = measured;
  }
}

std::shared_ptr<Spline> fit(const std::vector<Knot>& knots) {
  auto spline = std::make_shared<Spline>();
  addPiece(*spline, knots.front(), 0);
  for (size_t i = 0; i + 1 < knots.size(); ++i) {
    const Knot middle = knotBetween(knots[i], knots[i + 1]);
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
    if (2 * knots.size() > Spline::kMostPieces) return {};
    measureSlopes(knots, curve);
    const std::shared_ptr<Spline> spline = fit(knots);
    for (size_t c = 0; c < 3; ++c) {
      if (type != OCIO::RGB_MASTER && static_cast<size_t>(type) != c) continue;
      steps.push_back({"spline", [spline, c](Tile& tile) { applySpline(*spline, c, tile); }, 2});
    }
  }
  return steps;
}

}  // namespace tristim
