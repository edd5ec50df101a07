// The constants are those of the Academy's reference transforms, ACES 1.0 to 1.3, and of ITU-R BT.2100.
#include <cmath>
#include <utility>

#include "kernels/transform/aces.h"
#include "transform/lower.h"

namespace tristim {
namespace {

Steps mixing(const char* name, float cost, std::function<void(Tile&)> run) {
  return {{name, std::move(run), cost, true}};
}

Steps glow(Glow glow) {
  return mixing("glow", 3, [glow](Tile& tile) { applyGlow(glow, tile); });
}

Steps surround(Surround surround, bool inverse) {
  if (inverse) surround.gamma = 1 / surround.gamma;
  return mixing("surround", 1.5F, [surround](Tile& tile) { applySurround(surround, tile); });
}

// From OpenColorIO 2.4, negatives are mirrored, and the inverse's floor is the forward floor raised to `gamma`.
Steps rec2100Surround(float gamma, bool inverse) {
  constexpr bool kIsRevised = OCIO_VERSION_HEX >= 0x02040000;
  constexpr float kFloor = 1e-4F;
  const float least = kIsRevised && inverse ? std::pow(kFloor, gamma) : kFloor;
  return surround({{0.2627F, 0.6780F, 0.0593F}, least, gamma, kIsRevised}, inverse);
}

// The parameters are three limits, three thresholds and the power. The scale maps each limit to the gamut's edge.
Steps gamutCompression(const std::vector<double>& parameters) {
  const double power = parameters.at(6);
  GamutCompression compression{};
  compression.power = static_cast<float>(power);
  for (size_t c = 0; c < 3; ++c) {
    const double threshold = parameters[3 + c];
    const double reach = parameters[c] - threshold;
    compression.threshold[c] = static_cast<float>(threshold);
    compression.scale[c] =
        static_cast<float>(reach / std::pow(std::pow(reach / (1 - threshold), power) - 1, 1 / power));
  }
  return mixing("gamutCompression", 5, [compression](Tile& tile) { applyGamutCompression(compression, tile); });
}

}  // namespace

std::optional<Steps> lowerFixedFunction(const OCIO::Transform& operation) {
  const auto* function = dynamic_cast<const OCIO::FixedFunctionTransform*>(&operation);
  if (function == nullptr) return {};
  std::vector<double> parameters(function->getNumParams());
  if (!parameters.empty()) function->getParams(parameters.data());
  const OCIO::FixedFunctionStyle style = function->getStyle();
  const bool inverse = isInverse(operation);

  if (style == OCIO::FIXED_FUNCTION_ACES_DARK_TO_DIM_10) {
    return surround({{0.272228717F, 0.674081766F, 0.0536895174F}, 1e-10F, 0.9811F}, inverse);
  }
  if (style == OCIO::FIXED_FUNCTION_REC2100_SURROUND)
    return rec2100Surround(static_cast<float>(parameters.at(0)), inverse);
  if (inverse) return {};
  if (style == OCIO::FIXED_FUNCTION_ACES_GLOW_03) return glow({0.075F, 0.1F});
  if (style == OCIO::FIXED_FUNCTION_ACES_GLOW_10) return glow({0.05F, 0.08F});
  if (style == OCIO::FIXED_FUNCTION_ACES_RED_MOD_10) return mixing("redModifier", 3, applyRedModifier);
  if (style == OCIO::FIXED_FUNCTION_ACES_GAMUT_COMP_13) return gamutCompression(parameters);
  return {};
}

}  // namespace tristim
