#include "transform/describe.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace tristim {
namespace {

using Record = Value::Record;

// JSON has no NaN or infinity. These are the values that OpenColorIO puts in their place when it runs a LUT.
float finiteForJson(float value) {
  constexpr float kLargest = std::numeric_limits<float>::max();
  return std::isnan(value) ? 0 : std::clamp(value, -kLargest, kLargest);
}

// OpenColorIO's getters fill an array that the caller supplies.
template <size_t kCount, class Object, class Getter>
Value numbersOf(const Object& object, Getter getter) {
  double values[kCount];
  (object.*getter)(values);
  return Value::list(values);
}

const char* nameOf(OCIO::NegativeStyle style) {
  if (style == OCIO::NEGATIVE_CLAMP) return "clamp";
  if (style == OCIO::NEGATIVE_MIRROR) return "mirror";
  return style == OCIO::NEGATIVE_PASS_THRU ? "passThru" : "linear";
}

Record fieldsOf(const OCIO::CDLTransform& cdl) {
  Record fields{{"type", "cdl"},
                {"slope", numbersOf<3>(cdl, &OCIO::CDLTransform::getSlope)},
                {"offset", numbersOf<3>(cdl, &OCIO::CDLTransform::getOffset)},
                {"power", numbersOf<3>(cdl, &OCIO::CDLTransform::getPower)},
                {"saturation", cdl.getSat()},
                {"style", cdl.getStyle() == OCIO::CDL_ASC ? "asc" : "noClamp"}};
  if (*cdl.getID() != '\0') fields.emplace_back("id", cdl.getID());
  return fields;
}

Record fieldsOf(const OCIO::ExponentTransform& curve) {
  return {{"type", "exponent"},
          {"value", numbersOf<4>(curve, &OCIO::ExponentTransform::getValue)},
          {"negativeStyle", nameOf(curve.getNegativeStyle())}};
}

Record fieldsOf(const OCIO::ExponentWithLinearTransform& curve) {
  return {{"type", "exponentWithLinear"},
          {"gamma", numbersOf<4>(curve, &OCIO::ExponentWithLinearTransform::getGamma)},
          {"offset", numbersOf<4>(curve, &OCIO::ExponentWithLinearTransform::getOffset)},
          {"negativeStyle", nameOf(curve.getNegativeStyle())}};
}

Record fieldsOf(const OCIO::ExposureContrastTransform& grade) {
  return {{"type", "exposureContrast"},
          {"style", OCIO::ExposureContrastStyleToString(grade.getStyle())},
          {"exposure", grade.getExposure()},
          {"contrast", grade.getContrast()},
          {"gamma", grade.getGamma()},
          {"pivot", grade.getPivot()},
          {"logExposureStep", grade.getLogExposureStep()},
          {"logMidGray", grade.getLogMidGray()}};
}

Record fieldsOf(const OCIO::FixedFunctionTransform& function) {
  std::vector<double> parameters(function.getNumParams());
  if (!parameters.empty()) function.getParams(parameters.data());
  return {{"type", "fixedFunction"},
          {"style", OCIO::FixedFunctionStyleToString(function.getStyle())},
          {"params", Value::list(parameters)}};
}

Record fieldsOf(const OCIO::LogTransform& log) { return {{"type", "log"}, {"base", log.getBase()}}; }

template <class Log>
Record logFieldsOf(const char* type, const Log& log) {
  return {{"type", type},
          {"base", log.getBase()},
          {"logSideSlope", numbersOf<3>(log, &Log::getLogSideSlopeValue)},
          {"logSideOffset", numbersOf<3>(log, &Log::getLogSideOffsetValue)},
          {"linSideSlope", numbersOf<3>(log, &Log::getLinSideSlopeValue)},
          {"linSideOffset", numbersOf<3>(log, &Log::getLinSideOffsetValue)}};
}

Record fieldsOf(const OCIO::LogAffineTransform& log) { return logFieldsOf("logAffine", log); }

Record fieldsOf(const OCIO::LogCameraTransform& log) {
  Record fields = logFieldsOf("logCamera", log);
  fields.emplace_back("linSideBreak", numbersOf<3>(log, &OCIO::LogCameraTransform::getLinSideBreakValue));
  if (double slope[3]; log.getLinearSlopeValue(slope)) fields.emplace_back("linearSlope", Value::list(slope));
  return fields;
}

Record fieldsOf(const OCIO::Lut1DTransform& lut) {
  std::vector<float> colors;
  std::vector<float> grays;
  bool isOneCurve = true;
  for (size_t i = 0; i < lut.getLength(); ++i) {
    float rgb[3];
    lut.getValue(i, rgb[0], rgb[1], rgb[2]);
    for (float& value : rgb) colors.push_back(value = finiteForJson(value));
    grays.push_back(rgb[0]);
    isOneCurve &= rgb[0] == rgb[1] && rgb[0] == rgb[2];
  }
  Record fields{{"type", "lut1d"}, {"channels", isOneCurve ? 1 : 3}};
  if (lut.getInputHalfDomain()) fields.emplace_back("halfDomain", true);
  if (lut.getHueAdjust() == OCIO::HUE_DW3) fields.emplace_back("hueAdjust", "dw3");
  if (const OCIO::BitDepth depth = lut.getFileOutputBitDepth(); depth != OCIO::BIT_DEPTH_UNKNOWN)
    fields.emplace_back("fileDepth", OCIO::BitDepthToString(depth));
  fields.emplace_back("values", Value::typedArray(std::move(isOneCurve ? grays : colors)));
  return fields;
}

Record fieldsOf(const OCIO::Lut3DTransform& lut) {
  const size_t size = lut.getGridSize();
  std::vector<float> values(3 * size * size * size);
  for (size_t i = 0; i < values.size() / 3; ++i)
    lut.getValue(i / (size * size), i / size % size, i % size, values[3 * i], values[3 * i + 1], values[3 * i + 2]);
  std::transform(values.begin(), values.end(), values.begin(), finiteForJson);
  const OCIO::Interpolation interpolation = lut.getInterpolation();
  const bool isTetrahedral = interpolation == OCIO::INTERP_TETRAHEDRAL || interpolation == OCIO::INTERP_BEST;
  return {{"type", "lut3d"},
          {"size", size},
          {"interpolation", isTetrahedral ? "tetrahedral" : "linear"},
          {"values", Value::typedArray(std::move(values))}};
}

Record fieldsOf(const OCIO::MatrixTransform& matrix) {
  return {{"type", "matrix"},
          {"matrix", numbersOf<16>(matrix, &OCIO::MatrixTransform::getMatrix)},
          {"offset", numbersOf<4>(matrix, &OCIO::MatrixTransform::getOffset)}};
}

Record fieldsOf(const OCIO::RangeTransform& range) {
  Record fields{{"type", "range"}, {"style", range.getStyle() == OCIO::RANGE_CLAMP ? "clamp" : "noClamp"}};
  if (range.hasMinInValue()) fields.emplace_back("minIn", range.getMinInValue());
  if (range.hasMaxInValue()) fields.emplace_back("maxIn", range.getMaxInValue());
  if (range.hasMinOutValue()) fields.emplace_back("minOut", range.getMinOutValue());
  if (range.hasMaxOutValue()) fields.emplace_back("maxOut", range.getMaxOutValue());
  return fields;
}

template <class Kind, class... OtherKinds>
Record fieldsOfAny(const OCIO::Transform& transform) {
  if (const auto* typed = dynamic_cast<const Kind*>(&transform)) return fieldsOf(*typed);
  if constexpr (sizeof...(OtherKinds) > 0) return fieldsOfAny<OtherKinds...>(transform);
  return describeGrading(transform);
}

Value describe(const OCIO::Transform& transform) {
  Record fields = fieldsOfAny<OCIO::CDLTransform, OCIO::ExponentTransform, OCIO::ExponentWithLinearTransform,
                              OCIO::ExposureContrastTransform, OCIO::FixedFunctionTransform, OCIO::LogTransform,
                              OCIO::LogAffineTransform, OCIO::LogCameraTransform, OCIO::Lut1DTransform,
                              OCIO::Lut3DTransform, OCIO::MatrixTransform, OCIO::RangeTransform>(transform);
  if (fields.empty())
    throw Error("ERR_UNSUPPORTED_TRANSFORM", "one of its operations has no form as data; use it as a file transform");
  if (transform.getDirection() == OCIO::TRANSFORM_DIR_INVERSE) fields.emplace_back("direction", "inverse");
  return fields;
}

}  // namespace

Value describeOperations(const OCIO::Processor& processor) {
  const OCIO::GroupTransformRcPtr group = processor.createGroupTransform();
  Value::List operations;
  for (int i = 0; i < group->getNumTransforms(); ++i) operations.push_back(describe(*group->getTransform(i)));
  return operations;
}

}  // namespace tristim
