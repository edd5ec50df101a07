#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace tristim {

// Poses are row-major 4×4 matrices. Pose i is at time i.
std::vector<double> interpolatePoses(std::span<const double> poses, std::span<const double> times);

// An accelerometer or a gyroscope. The deviations are continuous-time densities.
struct InertialSensor {
  std::array<double, 3> initialBias;
  double biasStd;
  double noiseStd;
};

struct ImuSettings {
  uint64_t seed;
  double dt;
  std::array<double, 3> gravity;
  InertialSensor accelerometer;
  InertialSensor gyroscope;
};

// Returns twelve numbers for each pose: the readings of the two sensors, and then their biases.
std::vector<double> emulateImu(std::span<const double> poses, const ImuSettings& settings);

}  // namespace tristim
