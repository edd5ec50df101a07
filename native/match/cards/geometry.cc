#include "match/cards/geometry.h"

#include <Eigen/Cholesky>

namespace tristim {

Homography::Homography(const std::vector<PointPair>& pairs, double stiffness) {
  const double share = 1.0 / static_cast<double>(pairs.size());
  for (const auto& [from, to] : pairs) {
    fromCenter_ = fromCenter_ + from * share;
    toCenter_ = toCenter_ + to * share;
  }
  for (const PointPair& pair : pairs) toScale_ += (pair.to - toCenter_).length() * share;

  using Terms = Eigen::Matrix<double, 8, 1>;
  Eigen::Matrix<double, 8, 8> normal = Eigen::Matrix<double, 8, 8>::Zero();
  Terms right = Terms::Zero();
  for (const PointPair& pair : pairs) {
    const auto [x, y] = pair.from - fromCenter_;
    const auto [u, v] = (pair.to - toCenter_) * (1 / toScale_);
    const Terms across{x, y, 1, 0, 0, 0, -u * x, -u * y};
    const Terms down{0, 0, 0, x, y, 1, -v * x, -v * y};
    normal += across * across.transpose() + down * down.transpose();
    right += across * u + down * v;
  }
  normal(6, 6) += stiffness;
  normal(7, 7) += stiffness;
  Terms::Map(terms_.data()) = normal.ldlt().solve(right);
}

Homography::Homography(Point size, const Quad& corners)
    : Homography({{{0, 0}, corners[0]}, {{size.x, 0}, corners[1]}, {size, corners[2]}, {{0, size.y}, corners[3]}}, 0) {}

Quad Homography::cornersOf(Point size) const {
  return {(*this)({0, 0}), (*this)({size.x, 0}), (*this)(size), (*this)({0, size.y})};
}

double areaOf(const Quad& quad) { return std::abs(cross(quad[2] - quad[0], quad[3] - quad[1])) / 2; }

bool isConvex(const Quad& quad) {
  const auto turnAt = [&](size_t i) { return cross(quad[(i + 1) % 4] - quad[i], quad[(i + 3) % 4] - quad[i]); };
  for (size_t i = 0; i < 4; ++i) {
    if (!std::isfinite(turnAt(i)) || !(turnAt(i) * turnAt(0) > 0)) return false;
  }
  return true;
}

bool contains(const Quad& quad, Point point) {
  const auto sideOf = [&](size_t i) { return cross(quad[(i + 1) % 4] - quad[i], point - quad[i]) > 0; };
  return sideOf(0) == sideOf(1) && sideOf(0) == sideOf(2) && sideOf(0) == sideOf(3);
}

}  // namespace tristim
