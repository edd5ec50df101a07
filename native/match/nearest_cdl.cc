#include "match/nearest_cdl.h"

#include <algorithm>
#include <cmath>

#include "match/least_squares.h"

namespace tristim {
namespace {

// These are offsets into the parameter vector.
constexpr size_t kSlope = 0, kOffset = 3, kPower = 6, kSaturation = 9;
constexpr std::array<double, 10> kNoChange{1, 1, 1, 0, 0, 0, 1, 1, 1, 1};
constexpr std::array<double, 3> kLumaWeights{0.2126, 0.7152, 0.0722};
constexpr double kLeastPower = 0.05;
constexpr size_t kFittedColors = 2048;
// This regularisation holds still any parameter that the colours do not determine, such as a grey picture's saturation.
constexpr double kRestraint = 0.01;

// This uses doubles, because the solver's finite differences are too small for the engine's floats.
std::array<double, 3> grade(const float* color, const Parameters& cdl) {
  std::array<double, 3> graded;
  double luma = 0;
  for (size_t c = 0; c < 3; ++c) {
    const double value = color[c] * cdl[kSlope + c] + cdl[kOffset + c];
    graded[c] = value > 0 ? std::pow(value, cdl[kPower + c]) : value;
    luma += graded[c] * kLumaWeights[c];
  }
  for (double& value : graded) value = luma + cdl[kSaturation] * (value - luma);
  return graded;
}

// If the wanted value is clipped, any result beyond it has no error.
double missOf(double value, double wanted, bool clips) {
  if (clips && wanted <= 0) return std::max(value, 0.0);
  if (clips && wanted >= 1) return std::min(value - 1, 0.0);
  return std::isfinite(wanted) ? value - wanted : 0;
}

}  // namespace

NearestCdl findNearestCdl(std::span<const float> colors, std::span<const float> wanted, bool clips) {
  const size_t count = colors.size() / 3;
  const size_t fitted = std::min(count, kFittedColors);
  const auto residualsOf = [&](const Parameters& cdl) {
    std::vector<double> residuals;
    residuals.reserve(3 * fitted + cdl.size());
    for (size_t i = 0; i < fitted; ++i) {
      const size_t at = 3 * (i * count / fitted);
      const auto graded = grade(&colors[at], cdl);
      for (size_t c = 0; c < 3; ++c) residuals.push_back(missOf(graded[c], wanted[at + c], clips));
    }
    for (size_t p = 0; p < cdl.size(); ++p) residuals.push_back(kRestraint * (cdl[p] - kNoChange[p]));
    return residuals;
  };
  const Parameters floors{0, 0, 0, -INFINITY, -INFINITY, -INFINITY, kLeastPower, kLeastPower, kLeastPower, 0};
  Parameters cdl = minimizeSquares(residualsOf, {kNoChange.begin(), kNoChange.end()}, floors);
  // Adding 0 turns −0 into 0.
  for (double& value : cdl) value = std::round(value * 1e6) / 1e6 + 0.0;

  double most = 0;
  double sum = 0;
  for (size_t at = 0; at < 3 * count; at += 3) {
    const auto graded = grade(&colors[at], cdl);
    for (size_t c = 0; c < 3; ++c) {
      const double error = std::abs(missOf(clips ? std::clamp(graded[c], 0.0, 1.0) : graded[c], wanted[at + c], clips));
      most = std::max(most, error);
      sum += error;
    }
  }
  const auto triple = [&](size_t first) { return std::array{cdl[first], cdl[first + 1], cdl[first + 2]}; };
  return {
      triple(kSlope), triple(kOffset), triple(kPower), cdl[kSaturation], most, sum / static_cast<double>(3 * count)};
}

}  // namespace tristim
