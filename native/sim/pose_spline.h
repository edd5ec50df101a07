#pragma once

#include <Eigen/Geometry>
#include <cstddef>
#include <span>
#include <vector>

namespace tristim {

using PoseMatrix = Eigen::Matrix<double, 4, 4, Eigen::RowMajor>;

// A path through evenly spaced poses, where pose i is at time i. Position is a not-a-knot cubic spline, or a parabola
// or a line if there are fewer than four poses. Rotation is cubic in each segment's rotation vector, with continuous
// angular rate and acceleration, as in SciPy's RotationSpline.
class PoseSpline {
 public:
  // Takes two or more row-major 4×4 matrices.
  explicit PoseSpline(std::span<const double> matrices);

  size_t size() const { return positions_.size(); }
  PoseMatrix poseAt(double time) const;

  // These return the values at pose i. Acceleration is in world axes, and angular rate is in the camera's.
  const Eigen::Quaterniond& rotation(size_t i) const { return rotations_[i]; }
  const Eigen::Vector3d& acceleration(size_t i) const { return accelerations_[i]; }
  const Eigen::Vector3d& angularRate(size_t i) const { return rates_[i]; }

 private:
  void fitPositions();
  void fitRotations();

  std::vector<Eigen::Vector3d> positions_;
  std::vector<Eigen::Vector3d> accelerations_;
  std::vector<Eigen::Quaterniond> rotations_;
  // The rotation vector from each pose to the next.
  std::vector<Eigen::Vector3d> turns_;
  std::vector<Eigen::Vector3d> rates_;
};

}  // namespace tristim
