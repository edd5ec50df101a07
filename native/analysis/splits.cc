#include "analysis/splits.h"

#include <algorithm>
#include <limits>

#include "core/task.h"

namespace tristim {
namespace {

constexpr size_t kSlices = 64;
constexpr int kPowerSteps = 12;

double dot(const Color& a, const Color& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
Color minus(const Color& a, const Color& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }

// Some points, and the best way to cut them in two.
class Group {
 public:
  Group(std::span<WeightedColor> points, const Mass& mass) : points_(points), mass_(mass), mean_(mass.mean()) {}

  const Color& mean() const { return mean_; }
  double saving() const { return saving_; }

  void planCut() {
    if (points_.size() < 2 || !findAxis()) return;
    Mass slices[kSlices];
    for (const auto& [color, weight] : points_) slices[sliceOf(color)].add(color, weight);
    Mass low;
    for (size_t slice = 0; slice + 1 < kSlices; ++slice) {
      low.merge(slices[slice]);
      if (low.weight == 0 || low.weight >= mass_.weight) continue;
      const Color shift = minus(low.mean(), mean_);
      const double saving = dot(shift, shift) * low.weight * mass_.weight / (mass_.weight - low.weight);
      if (saving <= saving_) continue;
      saving_ = saving;
      lastLowSlice_ = slice;
      low_ = low;
    }
  }

  std::pair<Group, Group> cut() const {
    const auto high = std::partition(points_.begin(), points_.end(), [this](const WeightedColor& point) {
      return sliceOf(point.color) <= lastLowSlice_;
    });
    return {Group({points_.begin(), high}, low_),
            Group({high, points_.end()}, {minus(mass_.sum, low_.sum), mass_.weight - low_.weight})};
  }

 private:
  // Finds the principal axis by power iteration, and scales it so that the slices span ±3 standard deviations.
  bool findAxis() {
    double xx = 0, xy = 0, xz = 0, yy = 0, yz = 0, zz = 0;
    for (const auto& [color, weight] : points_) {
      const auto [x, y, z] = minus(color, mean_);
      xx += weight * x * x, xy += weight * x * y, xz += weight * x * z;
      yy += weight * y * y, yz += weight * y * z, zz += weight * z * z;
    }
    const Color scatter[3] = {{xx, xy, xz}, {xy, yy, yz}, {xz, yz, zz}};
    axis_ = {};
    const size_t widerOfLastTwo = yy >= zz ? 1 : 2;
    axis_[xx >= yy && xx >= zz ? 0 : widerOfLastTwo] = 1;
    double length = 0;
    for (int step = 0; step < kPowerSteps; ++step) {
      axis_ = {dot(scatter[0], axis_), dot(scatter[1], axis_), dot(scatter[2], axis_)};
      length = std::sqrt(dot(axis_, axis_));
      if (!(length > std::numeric_limits<double>::min())) return false;
      for (double& part : axis_) part /= length;
    }
    for (double& part : axis_) part *= kSlices / (6 * std::sqrt(length / mass_.weight));
    return true;
  }

  size_t sliceOf(const Color& color) const {
    return static_cast<size_t>(
        static_cast<int>(std::clamp(dot(minus(color, mean_), axis_) + kSlices / 2.0, 0.0, kSlices - 1.0)));
  }

  std::span<WeightedColor> points_;
  Mass mass_;
  Color mean_;
  Color axis_{};
  double saving_ = 0;
  size_t lastLowSlice_ = 0;
  Mass low_;
};

}  // namespace

std::vector<Color> splitIntoGroups(std::span<const WeightedColor> points, size_t count) {
  std::vector<WeightedColor> ordered(points.begin(), points.end());
  Mass all;
  for (const auto& [color, weight] : points) all.add(color, weight);
  std::vector<Group> groups{Group(ordered, all)};
  groups[0].planCut();
  while (groups.size() < count) {
    throwIfCancelled();
    Group& best = *std::ranges::max_element(groups, {}, &Group::saving);
    if (best.saving() == 0) break;
    auto [low, high] = best.cut();
    low.planCut();
    high.planCut();
    best = low;
    groups.push_back(high);
  }
  std::vector<Color> centers(groups.size());
  std::ranges::transform(groups, centers.begin(), &Group::mean);
  return centers;
}

}  // namespace tristim
