// Lowers the operations that are closed formulas. Each matches OpenColorIO's CPU renderer, including its floors and its
// handling of NaN.
#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/transform/curves.h"
#include "kernels/transform/linear.h"
#include "transform/lower.h"

namespace tristim {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr float kLinearCost = 0.1F;
constexpr float kCurveCost = 1;

Line line(double slope, double offset) { return {static_cast<float>(slope), static_cast<float>(offset)}; }

void addScale(Steps& steps, Line line, size_t channel) {
  if (line.slope == 1 && line.offset == 0) return;
  steps.push_back({"scale", [=](Tile& tile) { applyScale(line.slope, line.offset, channel, tile); }, kLinearCost});
}

void addRange(Steps& steps, Range range, size_t channel) {
  steps.push_back({"range", [=](Tile& tile) { applyRange(range, channel, tile); }, kLinearCost});
}

void addPower(Steps& steps, double exponent, Negatives negatives, size_t channel) {
  if (exponent != 1) {
    steps.push_back(
        {"power", [=](Tile& tile) { applyPower(static_cast<float>(exponent), negatives, channel, tile); }, kCurveCost});
  } else if (negatives == Negatives::kClamp) {
    addRange(steps, {1, 0, 0, kInfinity}, channel);
  }
}

void addCurve(Steps& steps, const Curve& curve, size_t channel) {
  steps.push_back({"curve", [=](Tile& tile) { applyCurve(curve, channel, tile); }, kCurveCost});
}

void addMatrix(Steps& steps, const Affine& affine) {
  bool mixesColors = false;
  bool mixesAlpha = false;
  for (size_t to = 0; to < 4; ++to) {
    for (size_t from = 0; from < 4; ++from) {
      if (to != from && affine.row[to][from] != 0) (to == 3 || from == 3 ? mixesAlpha : mixesColors) = true;
    }
  }
  if (mixesAlpha) {
    steps.push_back({"matrix", [=](Tile& tile) { applyFullMatrix(affine, tile); }, 8 * kLinearCost, true, true});
    return;
  }
  if (mixesColors)
    steps.push_back({"matrix", [=](Tile& tile) { applyColorMatrix(affine, tile); }, 4 * kLinearCost, true});
  for (size_t c = mixesColors ? 3 : 0; c < 4; ++c) addScale(steps, {affine.row[c][c], affine.row[c][4]}, c);
}

std::optional<Steps> stepsOf(const OCIO::MatrixTransform& operation) {
  if (isInverse(operation)) return {};
  double matrix[16];
  double offset[4];
  operation.getMatrix(matrix);
  operation.getOffset(offset);
  Affine affine{};
  for (size_t to = 0; to < 4; ++to) {
    for (size_t from = 0; from < 4; ++from) affine.row[to][from] = static_cast<float>(matrix[4 * to + from]);
    affine.row[to][4] = static_cast<float>(offset[to]);
  }
  Steps steps;
  addMatrix(steps, affine);
  return steps;
}

std::optional<Steps> stepsOf(const OCIO::RangeTransform& operation) {
  if (isInverse(operation) || operation.getStyle() != OCIO::RANGE_CLAMP) return {};
  Range range{1, 0, -kInfinity, kInfinity};
  if (operation.hasMinOutValue()) range.low = static_cast<float>(operation.getMinOutValue());
  if (operation.hasMaxOutValue()) range.high = static_cast<float>(operation.getMaxOutValue());
  if (operation.hasMinInValue() && operation.hasMaxInValue()) {
    const double scale = (operation.getMaxOutValue() - operation.getMinOutValue()) /
                         (operation.getMaxInValue() - operation.getMinInValue());
    range.scale = static_cast<float>(scale);
    range.offset = static_cast<float>(operation.getMinOutValue() - scale * operation.getMinInValue());
  }
  Steps steps;
  for (size_t c = 0; c < 3; ++c) addRange(steps, range, c);
  return steps;
}

std::optional<Steps> stepsOf(const OCIO::ExponentTransform& operation) {
  double exponents[4];
  operation.getValue(exponents);
  const OCIO::NegativeStyle style = operation.getNegativeStyle();
  Negatives negatives = Negatives::kClamp;
  if (style == OCIO::NEGATIVE_MIRROR) negatives = Negatives::kMirror;
  if (style == OCIO::NEGATIVE_PASS_THRU) negatives = Negatives::kPass;
  Steps steps;
  for (size_t c = 0; c < 4; ++c) {
    // Version 1 configs allow such exponents. Our kernel would wrongly give 0 for 0 to such a power.
    if (exponents[c] <= 0) return {};
    addPower(steps, isInverse(operation) ? 1 / exponents[c] : exponents[c], negatives, c);
  }
  return steps;
}

std::optional<Steps> stepsOf(const OCIO::ExponentWithLinearTransform& operation) {
  constexpr double kFloor = 1e-6;
  double gammas[4];
  double offsets[4];
  operation.getGamma(gammas);
  operation.getOffset(offsets);
  Steps steps;
  for (size_t c = 0; c < 4; ++c) {
    if (gammas[c] == 1 && offsets[c] == 0) continue;
    const double gamma = std::max(gammas[c], 1 + kFloor);
    const double offset = std::max(offsets[c], kFloor);
    // The toe is the tangent from the origin.
    const double encodedBreak = offset / (gamma - 1);
    const double linearBreak = std::pow((encodedBreak + offset) / (1 + offset), gamma);
    Curve curve;
    curve.mirrored = operation.getNegativeStyle() == OCIO::NEGATIVE_MIRROR;
    if (isInverse(operation)) {
      curve.exponent = static_cast<float>(1 / gamma);
      curve.after = line(1 + offset, -offset);
      curve.toe = line(std::min(encodedBreak / linearBreak, 1e30), 0);
      curve.toeEnd = std::max(static_cast<float>(linearBreak), std::numeric_limits<float>::min());
    } else {
      curve.exponent = static_cast<float>(gamma);
      curve.before = line(1 / (1 + offset), offset / (1 + offset));
      curve.toe = line(linearBreak / encodedBreak, 0);
      curve.toeEnd = static_cast<float>(encodedBreak);
    }
    addCurve(steps, curve, c);
  }
  return steps;
}

// The curve is logSlope · log(linSlope · x + linOffset) + logOffset. Camera curves add a straight toe below `linBreak`.
struct LogParameters {
  double base = 2;
  double logSlope[3] = {1, 1, 1};
  double logOffset[3] = {};
  double linSlope[3] = {1, 1, 1};
  double linOffset[3] = {};
  bool hasToe = false;
  double linBreak[3] = {};
  bool hasToeSlope = false;
  double toeSlope[3] = {};

  template <class Operation>
  void readAffine(const Operation& operation) {
    base = operation.getBase();
    operation.getLogSideSlopeValue(logSlope);
    operation.getLogSideOffsetValue(logOffset);
    operation.getLinSideSlopeValue(linSlope);
    operation.getLinSideOffsetValue(linOffset);
  }
};

Steps logSteps(const LogParameters& log, bool inverse) {
  const auto inverted = [](double slope, double offset) { return line(1 / slope, -offset / slope); };
  Steps steps;
  for (size_t c = 0; c < 3; ++c) {
    const double perStop = log.logSlope[c] / std::log2(log.base);
    Curve curve;
    curve.function = inverse ? Curve::Function::kExp2 : Curve::Function::kLog2;
    curve.before = inverse ? inverted(perStop, log.logOffset[c]) : line(log.linSlope[c], log.linOffset[c]);
    curve.after = inverse ? inverted(log.linSlope[c], log.linOffset[c]) : line(perStop, log.logOffset[c]);
    if (log.hasToe) {
      const double argument = log.linSlope[c] * log.linBreak[c] + log.linOffset[c];
      const double logBreak = perStop * std::log2(argument) + log.logOffset[c];
      const double slope = log.hasToeSlope ? log.toeSlope[c] : perStop * log.linSlope[c] / (argument * std::log(2.0));
      const double offset = logBreak - slope * log.linBreak[c];
      curve.toe = inverse ? inverted(slope, offset) : line(slope, offset);
      curve.toeEnd = static_cast<float>(inverse ? logBreak : log.linBreak[c]);
    }
    addCurve(steps, curve, c);
  }
  return steps;
}

std::optional<Steps> stepsOf(const OCIO::LogTransform& operation) {
  return logSteps({.base = operation.getBase()}, isInverse(operation));
}

std::optional<Steps> stepsOf(const OCIO::LogAffineTransform& operation) {
  LogParameters log;
  log.readAffine(operation);
  return logSteps(log, isInverse(operation));
}

std::optional<Steps> stepsOf(const OCIO::LogCameraTransform& operation) {
  LogParameters log{.hasToe = true};
  log.readAffine(operation);
  operation.getLinSideBreakValue(log.linBreak);
  log.hasToeSlope = operation.getLinearSlopeValue(log.toeSlope);
  return logSteps(log, isInverse(operation));
}

std::optional<Steps> stepsOf(const OCIO::CDLTransform& operation) {
  double slope[3], offset[3], power[3], luma[3];
  operation.getSlope(slope);
  operation.getOffset(offset);
  operation.getPower(power);
  operation.getSatLumaCoefs(luma);
  const bool clamps = operation.getStyle() == OCIO::CDL_ASC;
  const auto reciprocal = [](double value) { return 1 / std::max(value, 1e-2); };

  Steps steps;
  const auto addLine = [&](Line line, size_t c) {
    if (clamps)
      addRange(steps, {line.slope, line.offset, 0, 1}, c);
    else
      addScale(steps, line, c);
  };
  const auto addClamp = [&] {
    for (size_t c = 0; c < 3; ++c) addLine({}, c);
  };
  const auto addSaturation = [&](double saturation) {
    Affine affine{};
    affine.row[3][3] = 1;
    for (size_t to = 0; to < 3; ++to) {
      for (size_t from = 0; from < 3; ++from)
        affine.row[to][from] = static_cast<float>((1 - saturation) * luma[from] + (to == from ? saturation : 0));
    }
    addMatrix(steps, affine);
    addClamp();
  };

  if (isInverse(operation)) {
    addClamp();
    addSaturation(reciprocal(operation.getSat()));
    for (size_t c = 0; c < 3; ++c) {
      addPower(steps, reciprocal(power[c]), Negatives::kPassNumbers, c);
      addLine(line(reciprocal(slope[c]), -offset[c] * reciprocal(slope[c])), c);
    }
  } else {
    for (size_t c = 0; c < 3; ++c) {
      addLine(line(slope[c], offset[c]), c);
      addPower(steps, power[c], Negatives::kPassNumbers, c);
    }
    addSaturation(operation.getSat());
  }
  return steps;
}

// This is the least pivot and the least contrast of an exposureContrast.
constexpr double kLeastControl = 0.001;

// OpenColorIO's CPU code ignores logExposureStep when it inverts the log style, so its result is no inverse.
Steps inverseLogExposure(const OCIO::ExposureContrastTransform& operation, double contrast) {
  const double step = operation.getLogExposureStep();
  const double stops = std::log2(std::max(operation.getPivot(), kLeastControl) / 0.18);
  const double pivot = std::max(stops * step + operation.getLogMidGray(), 0.0);
  Steps steps;
  for (size_t c = 0; c < 3; ++c)
    addScale(steps, line(1 / contrast, pivot - pivot / contrast - operation.getExposure() * step), c);
  return steps;
}

// Where OpenColorIO is built with SSE, it always approximates the power of the linear and video styles.
std::optional<Steps> stepsOf(const OCIO::ExposureContrastTransform& operation) {
  const double contrast = std::max(operation.getContrast() * operation.getGamma(), kLeastControl);
  const bool inverse = isInverse(operation);
  if (operation.getStyle() == OCIO::EXPOSURE_CONTRAST_LOGARITHMIC) {
    if (!inverse) return {};
    return inverseLogExposure(operation, contrast);
  }
  // The video style takes its signal to be linear light with a gamma of 1.83.
  const double encoding = operation.getStyle() == OCIO::EXPOSURE_CONTRAST_VIDEO ? 1 / 1.83 : 1;
  const double gain = std::exp2(operation.getExposure() * encoding);
  const double pivot = std::pow(std::max(operation.getPivot(), kLeastControl), encoding);
  Steps steps;
  for (size_t c = 0; c < 3; ++c) {
    // Negatives are clipped only if there is a power.
    if (static_cast<float>(contrast) == 1) {
      addScale(steps, line(inverse ? 1 / gain : gain, 0), c);
      continue;
    }
    addScale(steps, line((inverse ? 1 : gain) / pivot, 0), c);
    addPower(steps, inverse ? 1 / contrast : contrast, Negatives::kClamp, c);
    addScale(steps, line(inverse ? pivot / gain : pivot, 0), c);
  }
  return steps;
}

template <class Type, class... Others>
std::optional<Steps> stepsOfAny(const OCIO::Transform& operation) {
  if (const auto* typed = dynamic_cast<const Type*>(&operation)) return stepsOf(*typed);
  if constexpr (sizeof...(Others) > 0) return stepsOfAny<Others...>(operation);
  return {};
}

}  // namespace

std::optional<Steps> lowerFormula(const OCIO::Transform& operation) {
  return stepsOfAny<OCIO::MatrixTransform, OCIO::RangeTransform, OCIO::ExponentTransform,
                    OCIO::ExponentWithLinearTransform, OCIO::LogTransform, OCIO::LogAffineTransform,
                    OCIO::LogCameraTransform, OCIO::CDLTransform, OCIO::ExposureContrastTransform>(operation);
}

}  // namespace tristim
