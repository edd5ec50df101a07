#include "match/cards/scale_card_edges.h"

#include <Eigen/Cholesky>
#include <algorithm>

#include "match/cards/blobs.h"

namespace tristim {
namespace {

// A point on a printed edge, and the direction across that edge, in centimetres.
struct Edge {
  Point place;
  Point normal;
};

std::vector<Edge> printedEdges() {
  std::vector<Edge> edges;
  for (const double y : {0.45, 1.0}) {
    for (const double x : {2, 4, 6}) edges.push_back({{x, y}, {1, 0}});
  }
  for (const double x : {1, 2, 3, 4, 5, 6, 7}) edges.push_back({{x, 4.92}, {1, 0}});
  for (const double x : {0.5, 1.0, 1.5, 3.5, 4.5, 5.5, 6.5}) edges.push_back({{x, 1.45}, {0, 1}});
  for (const double y : {2.45, 3.45}) {
    for (const double x : {0.6, 1.4}) edges.push_back({{x, y}, {0, 1}});
  }
  for (const double x : {1.5, 6.35, 6.65}) edges.push_back({{x, 4.45}, {0, 1}});
  return edges;
}

// This is just under half of the narrowest patch, so that the search meets no other edge.
constexpr double kSearchReach = 0.42;
// An edge may lie this far from its expected position in each round, and after the last. A farther one is a false
// match.
constexpr double kTolerances[] = {0.6, 0.5, 0.4, 0.3, 0.2, 0.15};
constexpr double kLastTolerance = 0.1;
constexpr double kLeastFoundShare = 0.68;

// Returns the offset along the edge's normal at which the picture shows it.
std::optional<double> offsetOf(const ImageView& rgb, const Homography& place, const Edge& edge) {
  constexpr int kSamples = 13;
  std::array<Rgb, kSamples> profile;
  for (int i = 0; i < kSamples; ++i) {
    const auto color = colorAt(rgb, place(edge.place + edge.normal * (kSearchReach * (2.0 * i / (kSamples - 1) - 1))));
    if (!color) return {};
    profile[i] = *color;
  }
  const auto projected = [&](const Rgb& color) {
    double sum = 0;
    for (size_t c = 0; c < 3; ++c) sum += (color[c] - profile[0][c]) * (profile.back()[c] - profile[0][c]);
    return sum;
  };
  const double full = projected(profile.back());
  const double level = std::max(std::ranges::max(profile[0]), std::ranges::max(profile.back()));
  if (std::sqrt(full) < 0.01 + 0.15 * level) return {};
  // The share of the profile that has the far side's colour says where the edge is, however blurred it is.
  double beyond = -0.5;
  for (const Rgb& color : profile) beyond += std::clamp(projected(color) / full, 0.0, 1.0);
  return kSearchReach * (1 - 2 * beyond / (kSamples - 1));
}

// A small change of perspective moves a point by a linear function of eight unknowns. These are its coefficients.
using EdgeTerms = Eigen::Matrix<double, 8, 1>;

EdgeTerms motionAlong(Point normal, Point place, Point size) {
  const auto [x, y] = (place - size * 0.5) * (2 / size.x);
  return EdgeTerms{x, y, 1, 0, 0, 0, x * x, x * y} * normal.x + EdgeTerms{0, 0, 0, x, y, 1, x * y, y * y} * normal.y;
}

}  // namespace

std::optional<Sighting> fitScaleCardEdges(const ImageView& rgb, Quad corners) {
  static const std::vector<Edge> edges = printedEdges();
  const Point size = layoutOf(CardType::kScaleCard).size;
  const Quad rectangle{Point{0, 0}, Point{size.x, 0}, size, Point{0, size.y}};
  for (const double tolerance : kTolerances) {
    const Homography place(size, corners);
    Eigen::Matrix<double, 8, 8> normal = EdgeTerms::Constant(0.02).asDiagonal();
    EdgeTerms right = EdgeTerms::Zero();
    for (const Edge& edge : edges) {
      const auto offset = offsetOf(rgb, place, edge);
      if (!offset || std::abs(*offset) > tolerance) continue;
      const EdgeTerms motion = motionAlong(edge.normal, edge.place, size);
      const double weight = 1 - *offset * *offset / (tolerance * tolerance);
      normal.noalias() += weight * motion * motion.transpose();
      right += weight * *offset * motion;
    }
    const EdgeTerms change = normal.llt().solve(right);
    std::ranges::transform(rectangle, corners.begin(), [&](Point corner) {
      return place(corner +
                   Point{motionAlong({1, 0}, corner, size).dot(change), motionAlong({0, 1}, corner, size).dot(change)});
    });
    if (!isConvex(corners)) return {};
  }
  const Homography place(size, corners);
  const auto found = std::ranges::count_if(edges, [&](const Edge& edge) {
    return std::abs(offsetOf(rgb, place, edge).value_or(INFINITY)) < kLastTolerance;
  });
  if (static_cast<double>(found) < kLeastFoundShare * static_cast<double>(edges.size())) return {};
  return Sighting{CardType::kScaleCard, corners, 0, static_cast<size_t>(found)};
}

}  // namespace tristim
