#include "transform/describe.h"

namespace tristim {
namespace {

using Record = Value::Record;

template <class Control>
Record channelsOf(const Control& control) {
  return {{"rgb", Value::List{control.m_red, control.m_green, control.m_blue}}, {"master", control.m_master}};
}

Record zoneOf(const OCIO::GradingRGBMSW& zone) {
  Record fields = channelsOf(zone);
  fields.emplace_back("start", zone.m_start);
  fields.emplace_back("width", zone.m_width);
  return fields;
}

Record curveOf(const OCIO::GradingBSplineCurve& curve) {
  Value::List points;
  Value::List slopes;
  for (size_t i = 0; i < curve.getNumControlPoints(); ++i) {
    points.emplace_back(Value::List{curve.getControlPoint(i).m_x, curve.getControlPoint(i).m_y});
    slopes.emplace_back(curve.getSlope(i));
  }
  Record fields{{"points", points}};
  if (!curve.slopesAreDefault()) fields.emplace_back("slopes", slopes);
  return fields;
}

Record fieldsOf(const OCIO::GradingPrimaryTransform& grade) {
  const OCIO::GradingPrimary& values = grade.getValue();
  Record fields{{"type", "gradingPrimary"},
                {"style", OCIO::GradingStyleToString(grade.getStyle())},
                {"brightness", channelsOf(values.m_brightness)},
                {"contrast", channelsOf(values.m_contrast)},
                {"gamma", channelsOf(values.m_gamma)},
                {"offset", channelsOf(values.m_offset)},
                {"exposure", channelsOf(values.m_exposure)},
                {"lift", channelsOf(values.m_lift)},
                {"gain", channelsOf(values.m_gain)},
                {"saturation", values.m_saturation},
                {"pivot", values.m_pivot},
                {"pivotBlack", values.m_pivotBlack},
                {"pivotWhite", values.m_pivotWhite}};
  if (values.m_clampBlack != OCIO::GradingPrimary::NoClampBlack())
    fields.emplace_back("clampBlack", values.m_clampBlack);
  if (values.m_clampWhite != OCIO::GradingPrimary::NoClampWhite())
    fields.emplace_back("clampWhite", values.m_clampWhite);
  return fields;
}

Record fieldsOf(const OCIO::GradingToneTransform& grade) {
  const OCIO::GradingTone& values = grade.getValue();
  return {{"type", "gradingTone"},
          {"style", OCIO::GradingStyleToString(grade.getStyle())},
          {"blacks", zoneOf(values.m_blacks)},
          {"shadows", zoneOf(values.m_shadows)},
          {"midtones", zoneOf(values.m_midtones)},
          {"highlights", zoneOf(values.m_highlights)},
          {"whites", zoneOf(values.m_whites)},
          {"sContrast", values.m_scontrast}};
}

Record fieldsOf(const OCIO::GradingRGBCurveTransform& grade) {
  const OCIO::ConstGradingRGBCurveRcPtr curves = grade.getValue();
  return {{"type", "gradingRgbCurve"},
          {"style", OCIO::GradingStyleToString(grade.getStyle())},
          {"red", curveOf(*curves->getCurve(OCIO::RGB_RED))},
          {"green", curveOf(*curves->getCurve(OCIO::RGB_GREEN))},
          {"blue", curveOf(*curves->getCurve(OCIO::RGB_BLUE))},
          {"master", curveOf(*curves->getCurve(OCIO::RGB_MASTER))},
          {"bypassLinToLog", grade.getBypassLinToLog()}};
}

}  // namespace

Record describeGrading(const OCIO::Transform& transform) {
  if (const auto* grade = dynamic_cast<const OCIO::GradingPrimaryTransform*>(&transform)) return fieldsOf(*grade);
  if (const auto* grade = dynamic_cast<const OCIO::GradingToneTransform*>(&transform)) return fieldsOf(*grade);
  if (const auto* grade = dynamic_cast<const OCIO::GradingRGBCurveTransform*>(&transform)) return fieldsOf(*grade);
  return {};
}

}  // namespace tristim
