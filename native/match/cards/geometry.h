#pragma once

#include <array>
#include <cmath>
#include <vector>

namespace tristim {

// In an image, (0, 0) is the top left corner of the first pixel.
struct Point {
  double x = 0;
  double y = 0;

  Point operator+(Point other) const { return {x + other.x, y + other.y}; }
  Point operator-(Point other) const { return {x - other.x, y - other.y}; }
  Point operator*(double factor) const { return {x * factor, y * factor}; }
  double length() const { return std::sqrt(x * x + y * y); }
};

inline double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }

using Quad = std::array<Point, 4>;

double areaOf(const Quad& quad);
// Returns false if the sides cross or bend inwards, or if a corner is not finite.
bool isConvex(const Quad& quad);
// The quad must be convex.
bool contains(const Quad& quad, Point point);

struct PointPair {
  Point from;
  Point to;
};

// A plane seen in perspective.
class Homography {
 public:
  // Fits three or more pairs by least squares. `stiffness` penalises perspective, which a few close points determine
  // poorly.
  Homography(const std::vector<PointPair>& pairs, double stiffness);
  // Maps the rectangle from (0, 0) to `size` onto `corners`. Their first side corresponds to the x axis.
  Homography(Point size, const Quad& corners);

  Point operator()(Point point) const {
    const auto [x, y] = point - fromCenter_;
    const Point flat{terms_[0] * x + terms_[1] * y + terms_[2], terms_[3] * x + terms_[4] * y + terms_[5]};
    return toCenter_ + flat * (toScale_ / (terms_[6] * x + terms_[7] * y + 1));
  }

  // Returns the mapped corners of the rectangle from (0, 0) to `size`.
  Quad cornersOf(Point size) const;

 private:
  std::array<double, 8> terms_{};
  Point fromCenter_;
  Point toCenter_;
  double toScale_ = 0;
};

}  // namespace tristim
