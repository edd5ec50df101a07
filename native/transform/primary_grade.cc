#include "transform/primary_grade.h"

#include <algorithm>
#include <array>

namespace tristim {

OCIO::ConstTransformRcPtr withoutFalseShortcuts(const OCIO::ConstTransformRcPtr& operation) {
  constexpr bool kTakesFalseShortcuts = OCIO_VERSION_HEX < 0x02050000;
  // This is a few steps of a float near 1.
  constexpr double kNudge = 3e-7;
  constexpr double kHarmlessClamp = 3e38;
  const auto* grade = dynamic_cast<const OCIO::GradingPrimaryTransform*>(operation.get());
  if (!kTakesFalseShortcuts || grade == nullptr) return operation;

  OCIO::GradingPrimary values = grade->getValue();
  // A grade that clamps is never skipped.
  if (values.m_saturation != 1) values.m_clampWhite = std::min(values.m_clampWhite, kHarmlessClamp);
  OCIO::GradingRGBM& power = grade->getStyle() == OCIO::GRADING_LIN ? values.m_contrast : values.m_gamma;
  const std::array channels{&power.m_red, &power.m_green, &power.m_blue};
  const auto isOne = [&](const double* channel) { return static_cast<float>(*channel * power.m_master) == 1; };
  if (grade->getStyle() != OCIO::GRADING_LOG && !std::ranges::all_of(channels, isOne)) {
    for (double* channel : channels) {
      if (isOne(channel)) *channel *= 1 + kNudge;
    }
  }
  const auto copy = OCIO::DynamicPtrCast<OCIO::GradingPrimaryTransform>(grade->createEditableCopy());
  copy->setValue(values);
  return copy;
}

}  // namespace tristim
