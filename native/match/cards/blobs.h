#pragma once

#include <algorithm>
#include <vector>

#include "kernels/match/even_areas.h"
#include "match/cards/layout.h"

namespace tristim {

// A compact region of even colour, which may be a patch.
struct Blob {
  Point center;
  double area;
  // The inverse of its covariance, scaled to a determinant of 1.
  double xx, xy, yy;
  Rgb color;

  // Returns the dot product of two vectors as it would be if the blob were seen square on.
  double dot(Point a, Point b) const { return xx * a.x * b.x + xy * (a.x * b.y + a.y * b.x) + yy * a.y * b.y; }

  bool isSizedLike(const Blob& other) const {
    constexpr double kMostAreaRatio = 3;
    return area < kMostAreaRatio * other.area && other.area < kMostAreaRatio * area;
  }
};

// The blobs of an 8-bit RGB picture, indexed by a square grid so that nearby ones are quick to find. Large regions are
// skipped, because they are found in a smaller copy of the picture.
class Blobs {
 public:
  Blobs(const ImageView& rgb, const EvenAreas& areas);

  const std::vector<Blob>& all() const { return blobs_; }

  template <class Visit>
  void forEachNear(Point place, double radius, Visit visit) const {
    if (!std::isfinite(place.x + place.y + radius)) return;
    const size_t left = squareOf(place.x - radius, columns_);
    const size_t right = squareOf(place.x + radius, columns_);
    for (size_t row = squareOf(place.y - radius, rows_); row <= squareOf(place.y + radius, rows_); ++row) {
      for (size_t i = starts_[row * columns_ + left]; i < starts_[row * columns_ + right + 1]; ++i) {
        const auto [x, y] = blobs_[i].center - place;
        if (x * x + y * y <= radius * radius) visit(blobs_[i]);
      }
    }
  }

 private:
  static constexpr size_t kSquareSide = 32;

  static size_t squareOf(double coordinate, size_t count) {
    return static_cast<size_t>(std::clamp(coordinate / kSquareSide, 0.0, static_cast<double>(count - 1)));
  }

  size_t columns_;
  size_t rows_;
  std::vector<Blob> blobs_;
  // The index of each square's first blob.
  std::vector<size_t> starts_;
};

// Interpolates between the pixels of an 8-bit RGB picture. Returns nothing if the point is outside it.
std::optional<Rgb> colorAt(const ImageView& rgb, Point point);

}  // namespace tristim
