#include "sim/motion.h"

#include <cmath>

#include "kernels/sim/random.h"
#include "sim/pose_spline.h"

namespace tristim {

std::vector<double> interpolatePoses(std::span<const double> poses, std::span<const double> times) {
  const PoseSpline spline(poses);
  std::vector<double> matrices(times.size() * 16);
  for (size_t i = 0; i < times.size(); ++i) PoseMatrix::Map(&matrices[i * 16]) = spline.poseAt(times[i]);
  return matrices;
}

std::vector<double> emulateImu(std::span<const double> poses, const ImuSettings& settings) {
  constexpr size_t kAxes = 6;
  const PoseSpline spline(poses);
  const double dt = settings.dt;
  std::array<double, kAxes> bias{};
  const auto sensorOf = [&](size_t axis) -> const InertialSensor& {
    return axis < 3 ? settings.accelerometer : settings.gyroscope;
  };
  for (size_t axis = 0; axis < kAxes; ++axis) bias[axis] = sensorOf(axis).initialBias[axis % 3];

  std::vector<double> rows(spline.size() * 2 * kAxes);
  for (size_t i = 0; i < spline.size(); ++i) {
    const Eigen::Vector3d felt = spline.acceleration(i) / (dt * dt) - Eigen::Vector3d(settings.gravity.data());
    Eigen::Matrix<double, kAxes, 1> truth;
    truth << spline.rotation(i).conjugate() * felt, spline.angularRate(i) / dt;
    float noise[kRandomGroup];
    randomNormals({settings.seed, static_cast<uint32_t>(i), RandomUse::kImu}, 0, kRandomGroup, noise);
    double* row = &rows[i * 2 * kAxes];
    for (size_t axis = 0; axis < kAxes; ++axis) {
      const auto& [initialBias, biasStd, noiseStd] = sensorOf(axis);
      const double walk = noise[axis] * biasStd * std::sqrt(dt);
      const double white = noise[kAxes + axis] * std::sqrt(noiseStd * noiseStd / dt + biasStd * biasStd * dt / 12);
      row[axis] = truth[static_cast<Eigen::Index>(axis)] + bias[axis] + walk / 2 + white;
      row[kAxes + axis] = bias[axis];
      bias[axis] += walk;
    }
  }
  return rows;
}

}  // namespace tristim
