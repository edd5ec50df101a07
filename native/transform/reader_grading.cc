// A field that is absent keeps OpenColorIO's default, which depends on the style.
#include "transform/reader.h"

namespace tristim {
namespace {

OCIO::GradingStyle styleOf(const Args& data) {
  if (!data.has("style")) return OCIO::GRADING_LOG;
  return data.choice<OCIO::GradingStyle>(
      "style", {{"log", OCIO::GRADING_LOG}, {"linear", OCIO::GRADING_LIN}, {"video", OCIO::GRADING_VIDEO}});
}

void read(const Args& data, const char* name, double& value) {
  if (data.has(name)) value = data.number(name);
}

template <class Control>
void readChannels(const Args& fields, Control& control) {
  if (fields.has("rgb")) {
    const std::vector<double> rgb = fields.numbers("rgb", 3);
    control.m_red = rgb[0];
    control.m_green = rgb[1];
    control.m_blue = rgb[2];
  }
  read(fields, "master", control.m_master);
}

void read(const Args& data, const char* name, OCIO::GradingRGBM& control) {
  if (data.has(name)) readChannels(data.record(name), control);
}

void read(const Args& data, const char* name, OCIO::GradingRGBMSW& zone) {
  if (!data.has(name)) return;
  const Args fields = data.record(name);
  readChannels(fields, zone);
  read(fields, "start", zone.m_start);
  read(fields, "width", zone.m_width);
}

OCIO::TransformRcPtr readPrimary(const Args& data) {
  OCIO::GradingPrimary values(styleOf(data));
  read(data, "brightness", values.m_brightness);
  read(data, "contrast", values.m_contrast);
  read(data, "gamma", values.m_gamma);
  read(data, "offset", values.m_offset);
  read(data, "exposure", values.m_exposure);
  read(data, "lift", values.m_lift);
  read(data, "gain", values.m_gain);
  read(data, "saturation", values.m_saturation);
  read(data, "pivot", values.m_pivot);
  read(data, "pivotBlack", values.m_pivotBlack);
  read(data, "pivotWhite", values.m_pivotWhite);
  read(data, "clampBlack", values.m_clampBlack);
  read(data, "clampWhite", values.m_clampWhite);
  auto transform = OCIO::GradingPrimaryTransform::Create(styleOf(data));
  transform->setValue(values);
  return transform;
}

OCIO::TransformRcPtr readTone(const Args& data) {
  OCIO::GradingTone values(styleOf(data));
  read(data, "blacks", values.m_blacks);
  read(data, "shadows", values.m_shadows);
  read(data, "midtones", values.m_midtones);
  read(data, "highlights", values.m_highlights);
  read(data, "whites", values.m_whites);
  read(data, "sContrast", values.m_scontrast);
  auto transform = OCIO::GradingToneTransform::Create(styleOf(data));
  transform->setValue(values);
  return transform;
}

void readCurve(const Args& fields, OCIO::GradingBSplineCurve& curve) {
  const std::vector<double> points = fields.numbers("points");
  const size_t count = points.size() / 2;
  const std::vector<double> slopes =
      fields.has("slopes") ? fields.numbers("slopes", count) : std::vector<double>(count);
  curve.setNumControlPoints(count);
  for (size_t i = 0; i < count; ++i) {
    curve.getControlPoint(i).m_x = static_cast<float>(points[2 * i]);
    curve.getControlPoint(i).m_y = static_cast<float>(points[2 * i + 1]);
    curve.setSlope(i, static_cast<float>(slopes[i]));
  }
}

OCIO::TransformRcPtr readRgbCurve(const Args& data) {
  const OCIO::GradingRGBCurveRcPtr curves = OCIO::GradingRGBCurve::Create(styleOf(data));
  for (const auto& [name, type] : {std::pair{"red", OCIO::RGB_RED},
                                   {"green", OCIO::RGB_GREEN},
                                   {"blue", OCIO::RGB_BLUE},
                                   {"master", OCIO::RGB_MASTER}}) {
    if (data.has(name)) readCurve(data.record(name), *curves->getCurve(type));
  }
  auto transform = OCIO::GradingRGBCurveTransform::Create(styleOf(data));
  transform->setValue(curves);
  transform->setBypassLinToLog(data.flag("bypassLinToLog"));
  return transform;
}

}  // namespace

OCIO::TransformRcPtr readGrading(const Args& data) {
  const std::string& type = data.text("type");
  if (type == "gradingPrimary") return readPrimary(data);
  if (type == "gradingRgbCurve") return readRgbCurve(data);
  if (type == "gradingTone") return readTone(data);
  return nullptr;
}

}  // namespace tristim
