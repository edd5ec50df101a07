#include "transform/aces2_setup.h"

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <cmath>

#include "core/error.h"
#include "kernels/transform/aces2_model-inl.h"

namespace tristim {
namespace {

namespace model = HWY_NAMESPACE::wide;

// The x and y of red, green, blue and white.
using Primaries = std::array<double, 8>;

constexpr Primaries kAp0{0.7347, 0.2653, 0, 1, 0.0001, -0.077, 0.32168, 0.33767};
constexpr Primaries kAp1{0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767};
constexpr Primaries kCones{0.8336, 0.1735, 2.3854, -1.4659, 0.087, -0.125, 0.333, 0.333};
constexpr double kAcesWhiteNits = 100;

Primaries limitingPrimaries(const std::vector<double>& parameters) {
  Primaries primaries{};
  std::copy_n(parameters.begin() + 1, primaries.size(), primaries.begin());
  return primaries;
}

Eigen::Matrix3d rgbToXyz(const Primaries& xy) {
  const auto xyz = [&](size_t i) { return Eigen::Vector3d(xy[2 * i], xy[2 * i + 1], 1 - xy[2 * i] - xy[2 * i + 1]); };
  Eigen::Matrix3d columns;
  columns << xyz(0), xyz(1), xyz(2);
  return columns * (columns.inverse() * xyz(3) / xy[7]).asDiagonal();
}

Aces2Space::Matrix rounded(const Eigen::Matrix3d& matrix) {
  Aces2Space::Matrix rows{};
  Eigen::Map<Eigen::Matrix<float, 3, 3, Eigen::RowMajor>>(rows.data()) = matrix.cast<float>();
  return rows;
}

// Returns CAM16's F_L for an adapting luminance of 100 nits.
double adaptationFactor() {
  constexpr double kField = 5 * 100;
  const double k4 = std::pow(kField + 1, -4);
  return 0.2 * k4 * kField + 0.1 * (1 - k4) * (1 - k4) * std::cbrt(kField);
}

// Each space is fully adapted to its own white.
Aces2Space spaceOf(const Primaries& primaries) {
  const Eigen::Matrix3d cones = rgbToXyz(kCones).inverse() * rgbToXyz(primaries);
  const Eigen::Matrix3d toCones = adaptationFactor() * cones.rowwise().sum().cwiseInverse().asDiagonal() * cones;
  Eigen::Matrix3d toOpponents{{2, 1, 1.0 / 20}, {1, -12.0 / 11, 1.0 / 11}, {1.0 / 9, 1.0 / 9, -2.0 / 9}};
  toOpponents.row(0) /= toOpponents.row(0).sum() * model::compressCone(adaptationFactor());
  toOpponents.bottomRows(2) *= 400 * 43 * 0.9;
  return {rounded(toCones), rounded(toCones.inverse()), rounded(toOpponents), rounded(toOpponents.inverse())};
}

// Inverts the tone scale's flare term.
double beforeFlare(double luminance) {
  return (luminance + std::sqrt(luminance * (luminance + 4 * model::kToneFlare))) / 2;
}

// Fits the curve so that 18% grey is shown at `gray`, and a scene value that grows with the peak just reaches it.
void setUpToneScale(double peak, double gray, Aces2& aces) {
  constexpr double kContrast = model::kToneContrast;
  const double roof = 128 + (896 - 128) * std::log10(peak) / 2;
  const double flaredPeak = beforeFlare(peak);
  const double firstGain = flaredPeak / std::pow(roof / (roof + flaredPeak), kContrast);
  const double grayShare = std::pow(beforeFlare(gray) / firstGain, 1 / kContrast);
  const double halfway = 0.18 * (1 - grayShare) / grayShare;
  const double roofShare = std::pow(roof / (roof + halfway), kContrast);
  aces.tone = {static_cast<float>(flaredPeak / roofShare), static_cast<float>(halfway),
               static_cast<float>(peak / roofShare)};
}

}  // namespace

void checkAces2Parameters(const std::vector<double>& parameters) {
  if (parameters.size() != 1 + Primaries().size()) {
    throw Error("ERR_TRANSFORM",
                "ACES2_OutputTransform takes 9 params: the peak in nits, then x and y of red, green, blue and white");
  }
  // The tone scale has no solution for peaks much below 48 nits.
  if (!(parameters[0] >= 48 && parameters[0] <= 10000))
    throw Error("ERR_TRANSFORM", "the peak of ACES2_OutputTransform must be from 48 to 10000 nits");
  const Eigen::Matrix3d toXyz = rgbToXyz(limitingPrimaries(parameters));
  // Each column sums to its primary's share of white.
  if (!toXyz.allFinite() || !(toXyz.colwise().sum().minCoeff() > 0 && toXyz.determinant() > 1e-6)) {
    throw Error("ERR_TRANSFORM",
                "the primaries of ACES2_OutputTransform must be red, green and blue in that order, around their white");
  }
}

Aces2 setUpAces2(const std::vector<double>& parameters) {
  checkAces2Parameters(parameters);
  const double nits = parameters[0];
  const double peak = nits / kAcesWhiteNits;
  const double decades = std::log10(peak);
  const double gray = 10.013 / kAcesWhiteNits * (1 + 0.14 * std::log2(peak));

  Aces2 aces{};
  aces.scene = spaceOf(kAp0);
  aces.display = spaceOf(limitingPrimaries(parameters));
  aces.whiteResponse = static_cast<float>(adaptationFactor());
  aces.compressedWhite = static_cast<float>(model::compressCone(adaptationFactor()));
  setUpToneScale(peak, gray, aces);
  aces.chroma = {.expansion = static_cast<float>(std::max(0.2, 1.3 * (1 - 0.69 * decades))),
                 .expansionFloor = static_cast<float>(0.5 / nits),
                 .compression = static_cast<float>(2.4 * (1 + 3.3 * decades)),
                 .scale = static_cast<float>(std::pow(0.03379 * nits, 0.30596) - 0.45135)};
  const double peakA = model::achromaticOfGray(aces, peak);
  aces.gamut = {.peakJ = static_cast<float>(model::lightnessOf(peakA)),
                .peakA = static_cast<float>(peakA),
                .middleJ = static_cast<float>(model::lightnessOf(model::achromaticOfGray(aces, gray))),
                .focusDistance = static_cast<float>(1.35 * (1 + 1.75 * decades)),
                .lowerHullExponent = static_cast<float>(1 / (1.14 + 0.07 * decades))};
  aces.hues = tabulateAces2Hues(aces, spaceOf(kAp1), peak);
  return aces;
}

}  // namespace tristim
