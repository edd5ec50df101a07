#include "sim/pose_spline.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/task.h"

namespace tristim {
namespace {

using Eigen::Vector3d;

// The right Jacobian J of the exponential map at a rotation vector, which turns that vector's slope into a body rate.
class Jacobian {
 public:
  explicit Jacobian(const Vector3d& turn) : turn_(turn) {
    const double angle = turn.norm();
    const double square = angle * angle;
    // For small angles the formulas cancel badly, and two terms of their series are exact to rounding.
    const bool small = angle < 1e-2;
    a_ = small ? 1. / 2 - square / 24 : (1 - std::cos(angle)) / square;
    b_ = small ? 1. / 6 - square / 120 : (angle - std::sin(angle)) / (square * angle);
    inverse_ = small ? 1. / 12 + square / 720 : (1 - angle / 2 / std::tan(angle / 2)) / square;
    aSlope_ = small ? -1. / 12 + square / 180 : (std::sin(angle) / angle - 2 * a_) / square;
    bSlope_ = small ? -1. / 60 + square / 1260 : (a_ - 3 * b_) / square;
  }

  Vector3d rateOf(const Vector3d& slope) const { return slope - a_ * turn_.cross(slope) + b_ * crossTwice(slope); }
  Vector3d slopeOf(const Vector3d& rate) const { return rate + turn_.cross(rate) / 2 + inverse_ * crossTwice(rate); }

  // Returns the angular acceleration that comes from the change in J itself.
  Vector3d drift(const Vector3d& slope) const {
    return turn_.dot(slope) * (bSlope_ * crossTwice(slope) - aSlope_ * turn_.cross(slope)) +
           b_ * slope.cross(turn_.cross(slope));
  }

 private:
  Vector3d crossTwice(const Vector3d& v) const { return turn_.cross(turn_.cross(v)); }

  Vector3d turn_;
  double a_, b_, inverse_, aSlope_, bSlope_;
};

}  // namespace

PoseSpline::PoseSpline(std::span<const double> matrices) {
  require(matrices.size() >= 32 && matrices.size() % 16 == 0, "a spline needs two poses or more");
  for (size_t at = 0; at < matrices.size(); at += 16) {
    const Eigen::Map<const PoseMatrix> pose(&matrices[at]);
    positions_.emplace_back(pose.topRightCorner<3, 1>());
    rotations_.push_back(Eigen::Quaterniond(Eigen::Matrix3d(pose.topLeftCorner<3, 3>())).normalized());
  }
  fitPositions();
  fitRotations();
}

void PoseSpline::fitPositions() {
  const size_t last = size() - 1;
  const auto bend = [&](size_t i) -> Vector3d { return positions_[i - 1] - 2 * positions_[i] + positions_[i + 1]; };
  std::vector<Vector3d>& m = accelerations_;
  m.assign(size(), last == 1 ? Vector3d::Zero() : bend(1));
  if (last < 3) return;
  // The not-a-knot end conditions fix m[1] and m[last - 1]. Between them, m[i-1] + 4 m[i] + m[i+1] = 6 bend(i).
  m[last - 1] = bend(last - 1);
  std::vector<double> carry(size());
  for (size_t i = 2; i + 1 < last; ++i) {
    carry[i] = 1 / (4 - carry[i - 1]);
    m[i] = (6 * bend(i) - m[i - 1]) * carry[i];
  }
  for (size_t i = last - 2; i >= 2; --i) m[i] -= carry[i] * m[i + 1];
  m[0] = 2 * m[1] - m[2];
  m[last] = 2 * m[last - 1] - m[last - 2];
}

void PoseSpline::fitRotations() {
  constexpr int kMostSweeps = 100;
  std::vector<Jacobian> jacobians;
  for (size_t i = 0; i + 1 < size(); ++i) {
    const Eigen::AngleAxisd turn(rotations_[i].conjugate() * rotations_[i + 1]);
    turns_.emplace_back(turn.angle() * turn.axis());
    jacobians.emplace_back(turns_.back());
  }
  rates_ = turns_;
  rates_.push_back(turns_.back());
  // Gauss-Seidel iteration makes angular acceleration continuous at each inner pose. The system is diagonally dominant.
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    throwIfCancelled();
    double change = 0;
    for (size_t i = 1; i + 1 < size(); ++i) {
      const Jacobian& before = jacobians[i - 1];
      const Vector3d rate = (6 * (turns_[i - 1] + turns_[i]) - 2 * before.rateOf(rates_[i - 1]) -
                             2 * jacobians[i].slopeOf(rates_[i + 1]) - before.drift(before.slopeOf(rates_[i]))) /
                            8;
      change = std::max(change, (rate - rates_[i]).norm());
      rates_[i] = rate;
    }
    if (change < 1e-14) break;
  }
}

PoseMatrix PoseSpline::poseAt(double time) const {
  require(time >= 0 && time <= static_cast<double>(size() - 1), "a time lies outside the spline");
  const size_t i = std::min(static_cast<size_t>(time), size() - 2);
  const double t = time - static_cast<double>(i);
  const double rest = 1 - t;
  const Vector3d turn = t * rest * rest * rates_[i] + t * t * (3 - 2 * t) * turns_[i] -
                        t * t * rest * Jacobian(turns_[i]).slopeOf(rates_[i + 1]);
  PoseMatrix pose = PoseMatrix::Identity();
  pose.topLeftCorner<3, 3>() = (rotations_[i] * Eigen::AngleAxisd(turn.norm(), turn.normalized())).toRotationMatrix();
  pose.topRightCorner<3, 1>() = rest * positions_[i] + t * positions_[i + 1] -
                                t * rest / 6 * ((1 + rest) * accelerations_[i] + (1 + t) * accelerations_[i + 1]);
  return pose;
}

}  // namespace tristim
