#include "transform/conversions.h"

#include <limits>
#include <utility>

#include "kernels/transform/curves.h"
#include "kernels/transform/linear.h"
#include "transform/program.h"

namespace tristim {
namespace {

constexpr Curve kSrgbDecoding{
    .exponent = 2.4F, .before = {1 / 1.055F, 0.055F / 1.055F}, .after = {}, .toe = {1 / 12.92F, 0}, .toeEnd = 0.04045F};
constexpr Curve kSrgbEncoding{
    .exponent = 1 / 2.4F, .before = {}, .after = {1.055F, -0.055F}, .toe = {12.92F, 0}, .toeEnd = 0.0031308F};

// This curve is CIELAB's f, scaled so that it gives L*/100.
constexpr float kLabToeSlope = 24389.F / 2700;
constexpr Curve kLabEncoding{
    .exponent = 1.F / 3, .before = {}, .after = {1.16F, -0.16F}, .toe = {kLabToeSlope, 0}, .toeEnd = 216.F / 24389};
constexpr Curve kLabDecoding{
    .exponent = 3, .before = {1 / 1.16F, 0.16F / 1.16F}, .after = {}, .toe = {1 / kLabToeSlope, 0}, .toeEnd = 0.08F};

Step curveStep(const Curve& curve) {
  const auto run = [curve](Tile& tile) {
    for (size_t c = 0; c < 3; ++c) applyCurve(curve, c, tile);
  };
  return {"curve", run, 3};
}

Step matrixStep(const Affine& affine) {
  return {"matrix", [affine](Tile& tile) { applyColorMatrix(affine, tile); }, 0.4F, true};
}

Step matrixStep(const XyzMatrix& matrix) {
  Affine affine{};
  for (size_t i = 0; i < matrix.size(); ++i) affine.row[i / 3][i % 3] = static_cast<float>(matrix[i]);
  return matrixStep(affine);
}

void applyTransfer(const Curve& curve, const ImageView& source, const MutableImageView& target, Clamp clamp) {
  const Range range{1, 0, 0, clamp == Clamp::kBoth ? 1 : std::numeric_limits<float>::infinity()};
  const auto clip = [range](Tile& tile) {
    for (size_t c = 0; c < 3; ++c) applyRange(range, c, tile);
  };
  std::vector<Step> steps{curveStep(curve)};
  if (clamp != Clamp::kNone) steps.push_back({"range", clip, 0.3F});
  Program(std::move(steps)).apply(source, target);
}

// The factors that turn the output of kLabEncoding into stored L*, a* and b*. `neutral` is the stored zero of a* and
// b*.
struct LabScale {
  float l, a, b, neutral;
};

LabScale labScale(Depth depth) {
  if (depth == Depth::kFloat32) return {100, 500 / 1.16F, 200 / 1.16F, 0};
  return {1, 500 / 1.16F / 255, 200 / 1.16F / 255, 128.F / 255};
}

}  // namespace

void srgbToLinear(const ImageView& source, const MutableImageView& target, Clamp clamp) {
  applyTransfer(kSrgbDecoding, source, target, clamp);
}

void linearToSrgb(const ImageView& source, const MutableImageView& target, Clamp clamp) {
  applyTransfer(kSrgbEncoding, source, target, clamp);
}

void srgbToLab(const ImageView& source, const MutableImageView& target, const XyzMatrix& toXyz) {
  const auto [l, a, b, neutral] = labScale(target.depth);
  const Affine opponents{{{0, l, 0, 0, 0}, {a, -a, 0, 0, neutral}, {0, b, -b, 0, neutral}}};
  Program({curveStep(kSrgbDecoding), matrixStep(toXyz), curveStep(kLabEncoding), matrixStep(opponents)})
      .apply(source, target);
}

void labToSrgb(const ImageView& source, const MutableImageView& target, const XyzMatrix& fromXyz) {
  const auto [l, a, b, neutral] = labScale(source.depth);
  const Affine curved{{{1 / l, 1 / a, 0, 0, -neutral / a}, {1 / l, 0, 0, 0, 0}, {1 / l, 0, -1 / b, 0, neutral / b}}};
  Program({matrixStep(curved), curveStep(kLabDecoding), matrixStep(fromXyz), curveStep(kSrgbEncoding)})
      .apply(source, target);
}

void toGray(const ImageView& source, const MutableImageView& target, float redWeight, float blueWeight) {
  Affine luma{};
  for (size_t c = 0; c < 3; ++c) {
    luma.row[c][0] = redWeight;
    luma.row[c][1] = 1 - redWeight - blueWeight;
    luma.row[c][2] = blueWeight;
  }
  Program(source.colorChannels() == 1 ? std::vector<Step>{} : std::vector{matrixStep(luma)}).apply(source, target);
}

}  // namespace tristim
