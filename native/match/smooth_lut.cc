#include "match/smooth_lut.h"

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseCore>
#include <algorithm>
#include <array>
#include <cmath>
#include <initializer_list>

#include "core/parallel.h"
#include "core/task.h"

namespace tristim {
namespace {

constexpr int kSize = kSmoothLutSize;
constexpr int kNodes = kSize * kSize * kSize;
constexpr std::array<int, 3> kStrides{kSize * kSize, kSize, 1};

// These weigh the curvature and slope of the shift against a mean squared error of weight 1. The first smooths over
// about one cell where a photograph has colours. Their ratio makes a trend fade within two or three cells beyond those.
constexpr double kBendCost = 1e-3;
constexpr double kSlopeCost = 2e-4;

using SparseMatrix = Eigen::SparseMatrix<double>;

// A least-squares problem whose unknowns are the shifts at the nodes.
class Equations {
 public:
  struct Term {
    int node;
    double factor;
  };

  void add(double weight, std::initializer_list<Term> terms, const Eigen::RowVector3d& value = {0, 0, 0}) {
    const double root = std::sqrt(weight);
    for (const auto& [node, factor] : terms) {
      entries_.emplace_back(rows_, node, root * factor);
      right_.row(node) += weight * factor * value;
    }
    ++rows_;
  }

  Eigen::MatrixX3d solve() const {
    SparseMatrix design(rows_, kNodes);
    design.setFromTriplets(entries_.begin(), entries_.end());
    throwIfCancelled();
    const SparseMatrix normal = design.transpose() * design;
    Eigen::MatrixX3d shifts(kNodes, 3);
    parallelFor(3, 1, [&](const Chunk& channel) {
      Eigen::ConjugateGradient<SparseMatrix, Eigen::Lower | Eigen::Upper> solver(normal);
      const auto c = static_cast<Eigen::Index>(channel.index);
      shifts.col(c) = solver.setTolerance(1e-6).setMaxIterations(1000).solve(right_.col(c));
    });
    return shifts;
  }

 private:
  int rows_ = 0;
  std::vector<Eigen::Triplet<double>> entries_;
  Eigen::MatrixX3d right_ = Eigen::MatrixX3d::Zero(kNodes, 3);
};

int positionOf(int node, size_t axis) { return node / kStrides[axis] % kSize; }

void addColor(Equations& equations, const float* color, const float* wanted, double weight) {
  const Eigen::RowVector3d shift(wanted[0] - color[0], wanted[1] - color[1], wanted[2] - color[2]);
  if (!shift.allFinite()) return;
  // A tetrahedron's corners are reached by one step along each axis, in the order of the fractions.
  std::array<std::pair<double, int>, 3> steps;
  int node = 0;
  for (size_t axis = 0; axis < 3; ++axis) {
    const double position = std::clamp<double>(color[axis], 0, 1) * (kSize - 1);
    const int cell = std::min(static_cast<int>(position), kSize - 2);
    node += cell * kStrides[axis];
    steps[axis] = {position - cell, kStrides[axis]};
  }
  std::ranges::sort(steps, std::greater());
  const auto [a, b, c] = steps;
  equations.add(weight,
                {{node, 1 - a.first},
                 {node + a.second, a.first - b.first},
                 {node + a.second + b.second, b.first - c.first},
                 {node + a.second + b.second + c.second, c.first}},
                shift);
}

// Adds the smoothness terms of a thin plate under tension.
void addStiffness(Equations& equations, int node) {
  for (size_t axis = 0; axis < 3; ++axis) {
    if (positionOf(node, axis) == kSize - 1) continue;
    const int step = kStrides[axis];
    equations.add(kSlopeCost, {{node, -1}, {node + step, 1}});
    if (positionOf(node, axis) > 0) equations.add(kBendCost, {{node - step, 1}, {node, -2}, {node + step, 1}});
    const size_t other = (axis + 1) % 3;
    if (positionOf(node, other) == kSize - 1) continue;
    const int aside = kStrides[other];
    equations.add(2 * kBendCost, {{node, 1}, {node + step, -1}, {node + aside, -1}, {node + step + aside, 1}});
  }
}

}  // namespace

std::vector<float> fitSmoothLut(std::span<const float> colors, std::span<const float> wanted) {
  Equations equations;
  const double weight = 3.0 / static_cast<double>(colors.size());
  for (size_t i = 0; i + 2 < colors.size(); i += 3) addColor(equations, &colors[i], &wanted[i], weight);
  for (int node = 0; node < kNodes; ++node) addStiffness(equations, node);
  const Eigen::MatrixX3d shifts = equations.solve();
  std::vector<float> values;
  for (int node = 0; node < kNodes; ++node) {
    for (int axis = 0; axis < 3; ++axis)
      values.push_back(static_cast<float>(positionOf(node, axis) / (kSize - 1.0) + shifts(node, axis)));
  }
  return values;
}

}  // namespace tristim
