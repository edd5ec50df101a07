#include "match/cards/correction.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "match/cards/srgb.h"

namespace tristim {
namespace {

// These are offsets into the parameter vector, which is all zeros for no change. Lift, power and flare each have one
// shared parameter, followed by one per channel.
constexpr size_t kGain = 0, kMatrix = 3, kLift = 9, kPower = 13, kFlare = 17, kSaturation = 21, kContrast = 22,
                 kBow = 23;

// The cost of changing each parameter by 1, in ΔE. Many parameters can mimic each other on the patches, yet differ on
// other colours. These costs gave the lowest leave-one-out error on photographs, and halving or doubling them matters
// little.
// clang-format off
constexpr std::array<double, 24> kRestraints{
    0.01, 0.01, 0.01,
    4, 4, 4, 4, 4, 4,
    15, 80, 80, 80,
    2, 12, 12, 12,
    60, 300, 300, 300,
    4, 4, 4};
// clang-format on

// The loss is quadratic below this ΔE and linear above it, so that no single patch dominates the fit.
constexpr double kSmallMiss = 2;
// The greys set the tones of the whole picture, and white shows a cast most, so they count for more.
constexpr double kGrayWeight = 1.2;
constexpr double kWhiteWeight = 1.7;
// No patch is as dark as a shadow. These are the costs, for each unit of L*, of lifting pure black and of crushing it.
constexpr double kLiftedBlackCost = 0.22;
constexpr double kCrushedBlackCost = 0.08;

Rgb multiply(const std::array<double, 9>& matrix, const Rgb& color) {
  Rgb product{};
  for (size_t i = 0; i < 9; ++i) product[i / 3] += matrix[i] * color[i % 3];
  return product;
}

std::array<double, 3> labOf(const Rgb& color) {
  constexpr std::array<double, 9> kToRelativeXyz{0.43395, 0.37621, 0.18984, 0.21267, 0.71515,
                                                 0.07218, 0.01776, 0.10947, 0.87277};
  Rgb xyz = multiply(kToRelativeXyz, {decodeSrgb(color[0]), decodeSrgb(color[1]), decodeSrgb(color[2])});
  for (double& t : xyz) t = t > 216.0 / 24389 ? std::cbrt(t) : 841.0 / 108 * t + 4.0 / 29;
  return {116 * xyz[1] - 16, 500 * (xyz[0] - xyz[1]), 200 * (xyz[1] - xyz[2])};
}

// Approximates CIEDE2000 by fixing its weights at the wanted colour. It is then the length of three linear terms.
class Target {
 public:
  explicit Target(const Rgb& wanted) : lab_(labOf(wanted)) {
    constexpr double kDegree = std::numbers::pi / 180;
    const auto vividness = [](double chroma) { return std::sqrt(1 - 1 / (1 + std::pow(chroma / 25, 7))); };
    const auto [l, a, b] = lab_;
    const double stretch = 1.5 - 0.5 * vividness(std::hypot(a, b));
    const double chroma = std::hypot(a * stretch, b);
    const double hue = std::atan2(-b, -a * stretch) + std::numbers::pi;
    const double t = 1 - 0.17 * std::cos(hue - 30 * kDegree) + 0.24 * std::cos(2 * hue) +
                     0.32 * std::cos(3 * hue + 6 * kDegree) - 0.2 * std::cos(4 * hue - 63 * kDegree);
    const double turn =
        -vividness(chroma) * std::sin(60 * kDegree * std::exp(-std::pow((hue / kDegree - 275) / 25, 2)));
    const Point outward = Point{std::cos(hue) * stretch, std::sin(hue)} * (1 / (1 + 0.045 * chroma));
    const Point around = Point{-std::sin(hue) * stretch, std::cos(hue)} * (1 / (1 + 0.015 * chroma * t));
    const Point second = outward + around * turn;
    const Point third = around * std::sqrt(1 - turn * turn);
    const double lightness = 1 / (1 + 0.015 * (l - 50) * (l - 50) / std::sqrt(20 + (l - 50) * (l - 50)));
    weights_ = {lightness, 0, 0, 0, second.x, second.y, 0, third.x, third.y};
  }

  double weight() const {
    if (std::hypot(lab_[1], lab_[2]) > 6) return 1;
    return lab_[0] > 88 ? kWhiteWeight : kGrayWeight;
  }

  std::array<double, 3> missOf(const Correction& correction, const Rgb& seen) const {
    const auto [l, a, b] = labOf(correction(seen));
    return multiply(weights_, {l - lab_[0], a - lab_[1], b - lab_[2]});
  }

 private:
  std::array<double, 3> lab_;
  std::array<double, 9> weights_;
};

// Starts with only a gain for each channel. A nearly empty channel is mostly noise, so its gain is limited.
Parameters firstGuess(const std::vector<ColorPair>& pairs) {
  constexpr double kMostGainRatio = 40;
  Rgb seen{}, wanted{};
  for (const ColorPair& pair : pairs) {
    for (size_t c = 0; c < 3; ++c) {
      seen[c] += std::max(decodeSrgb(pair.seen[c]), 1e-4);
      wanted[c] += std::max(decodeSrgb(pair.wanted[c]), 1e-4);
    }
  }
  Parameters parameters(kRestraints.size());
  for (size_t c = 0; c < 3; ++c)
    parameters[kGain + c] = std::log(wanted[c] / std::max(seen[c], std::ranges::max(seen) / kMostGainRatio));
  return parameters;
}

}  // namespace

// The hyperbolic tangents keep every curve rising, whatever the solver tries.
Correction::Correction(Parameters parameters)
    : parameters_(std::move(parameters)),
      contrast_(0.9 * std::tanh(parameters_[kContrast])),
      bow_(0.9 * std::tanh(parameters_[kBow])) {
  const Parameters& p = parameters_;
  saturation = 1 + std::tanh(p[kSaturation]);
  for (size_t c = 0; c < 3; ++c) {
    lift[c] = 0.8 * std::tanh(p[kLift] + p[kLift + 1 + c]);
    power[c] = std::exp(1.5 * std::tanh((p[kPower] + p[kPower + 1 + c]) / 1.5));
    gain[c] = std::exp(p[kGain + c]);
    flare[c] = p[kFlare] + p[kFlare + 1 + c];
    matrix[3 * c + (c + 1) % 3] = p[kMatrix + c];
    matrix[3 * c + (c + 2) % 3] = p[kMatrix + 3 + c];
    matrix[4 * c] = 1 - p[kMatrix + c] - p[kMatrix + 3 + c];
  }
}

Correction Correction::weakened(double strength) const {
  Parameters scaled = parameters_;
  for (double& parameter : scaled) parameter *= strength;
  return Correction(scaled);
}

double Correction::balance(double value, size_t channel) const {
  double y = value + lift[channel] * (1 - value);
  if (y > 0) y = std::pow(y, power[channel]);
  if (y > 0 && y < 1) {
    y += contrast_ * y * (1 - y) * (1 - 2 * y);
    y += bow_ * y * (1 - y);
  }
  return decodeSrgb(y) * gain[channel] + flare[channel];
}

Rgb Correction::mix(const Rgb& balanced) const { return multiply(matrix, balanced); }

Rgb Correction::finish(const Rgb& light) const {
  Rgb color{encodeSrgb(light[0]), encodeSrgb(light[1]), encodeSrgb(light[2])};
  const double luma = 0.2126 * color[0] + 0.7152 * color[1] + 0.0722 * color[2];
  for (double& value : color) value = luma + saturation * (value - luma);
  return color;
}

double Correction::errorOn(const ColorPair& pair) const {
  const auto [l, c, h] = Target(pair.wanted).missOf(*this, pair.seen);
  return std::hypot(l, c, h);
}

Correction fitCorrection(const std::vector<ColorPair>& pairs, bool clips, const std::optional<Correction>& start) {
  std::vector<Target> targets;
  targets.reserve(pairs.size());
  for (const ColorPair& pair : pairs) targets.emplace_back(pair.wanted);
  const auto correctionOf = [&](Parameters parameters) {
    if (!clips) parameters[kContrast] = parameters[kBow] = 0;
    return Correction(std::move(parameters));
  };
  const auto residualsOf = [&](const Parameters& trial) {
    const Correction correction = correctionOf(trial);
    std::vector<double> residuals;
    residuals.reserve(3 * pairs.size() + 3 + trial.size());
    for (size_t i = 0; i < pairs.size(); ++i) {
      const auto [l, c, h] = targets[i].missOf(correction, pairs[i].seen);
      const double weight =
          targets[i].weight() / std::sqrt(std::sqrt(1 + (l * l + c * c + h * h) / (kSmallMiss * kSmallMiss)));
      residuals.insert(residuals.end(), {l * weight, c * weight, h * weight});
    }
    for (const double light : correction.mix(correction.balance({0, 0, 0}))) {
      // Near black, L* is about 900 times the light. The three channels share one cost.
      residuals.push_back(900 * light * (light > 0 ? kLiftedBlackCost : kCrushedBlackCost) / std::numbers::sqrt3);
    }
    for (size_t p = 0; p < trial.size(); ++p) residuals.push_back(kRestraints[p] * trial[p]);
    return residuals;
  };
  const Parameters noFloors(kRestraints.size(), -INFINITY);
  return correctionOf(minimizeSquares(residualsOf, start ? start->parameters() : firstGuess(pairs), noFloors));
}

}  // namespace tristim
