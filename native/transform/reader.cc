#include "transform/reader.h"

#include <algorithm>
#include <map>

#include "transform/markers.h"
#include "transform/shader.h"
#include "transform/stand_ins.h"

namespace tristim {
namespace {

// OpenColorIO's setters take references to C arrays.
template <size_t kCount>
struct Numbers {
  Numbers(const Args& data, std::string_view name) { std::copy_n(data.numbers(name, kCount).begin(), kCount, values); }
  double values[kCount];
};

OCIO::Interpolation interpolationOf(const Args& data) {
  if (!data.has("interpolation")) return OCIO::INTERP_DEFAULT;
  return data.choice<OCIO::Interpolation>("interpolation", {{"default", OCIO::INTERP_DEFAULT},
                                                            {"nearest", OCIO::INTERP_NEAREST},
                                                            {"linear", OCIO::INTERP_LINEAR},
                                                            {"tetrahedral", OCIO::INTERP_TETRAHEDRAL},
                                                            {"best", OCIO::INTERP_BEST}});
}

OCIO::CDLStyle cdlStyleOf(const Args& data, std::string_view name) {
  return data.has(name) && data.text(name) == "asc" ? OCIO::CDL_ASC : OCIO::CDL_NO_CLAMP;
}

OCIO::NegativeStyle negativeStyleOf(const Args& data) {
  return data.choice<OCIO::NegativeStyle>("negativeStyle", {{"clamp", OCIO::NEGATIVE_CLAMP},
                                                            {"mirror", OCIO::NEGATIVE_MIRROR},
                                                            {"passThru", OCIO::NEGATIVE_PASS_THRU},
                                                            {"linear", OCIO::NEGATIVE_LINEAR}});
}

OCIO::TransformRcPtr readAllocation(const Args& data) {
  auto transform = OCIO::AllocationTransform::Create();
  transform->setAllocation(data.text("allocation") == "lg2" ? OCIO::ALLOCATION_LG2 : OCIO::ALLOCATION_UNIFORM);
  if (data.has("vars")) {
    const std::vector<double> given = data.numbers("vars");
    const std::vector<float> vars(given.begin(), given.end());
    transform->setVars(static_cast<int>(vars.size()), vars.data());
  }
  return transform;
}

OCIO::TransformRcPtr readBuiltin(const Args& data) {
  if (auto standIn = builtinStandIn(data.text("style"))) return standIn;
  auto transform = OCIO::BuiltinTransform::Create();
  transform->setStyle(data.text("style").c_str());
  return transform;
}

OCIO::TransformRcPtr readCdl(const Args& data) {
  auto transform = OCIO::CDLTransform::Create();
  transform->setSlope(data.numbers("slope", 3).data());
  transform->setOffset(data.numbers("offset", 3).data());
  transform->setPower(data.numbers("power", 3).data());
  transform->setSat(data.number("saturation"));
  transform->setStyle(cdlStyleOf(data, "style"));
  if (data.has("id")) transform->setID(data.text("id").c_str());
  if (data.has("description"))
    transform->getFormatMetadata().addChildElement(OCIO::METADATA_DESCRIPTION, data.text("description").c_str());
  return transform;
}

OCIO::TransformRcPtr readColorSpace(const Args& data) {
  auto transform = OCIO::ColorSpaceTransform::Create();
  transform->setSrc(data.text("src").c_str());
  transform->setDst(data.text("dst").c_str());
  if (data.has("dataBypass")) transform->setDataBypass(data.flag("dataBypass"));
  return transform;
}

OCIO::TransformRcPtr readExponent(const Args& data) {
  auto transform = OCIO::ExponentTransform::Create();
  transform->setValue(Numbers<4>(data, "value").values);
  if (data.has("negativeStyle")) transform->setNegativeStyle(negativeStyleOf(data));
  return transform;
}

OCIO::TransformRcPtr readExponentWithLinear(const Args& data) {
  auto transform = OCIO::ExponentWithLinearTransform::Create();
  transform->setGamma(Numbers<4>(data, "gamma").values);
  transform->setOffset(Numbers<4>(data, "offset").values);
  if (data.has("negativeStyle")) transform->setNegativeStyle(negativeStyleOf(data));
  return transform;
}

OCIO::TransformRcPtr readExposureContrast(const Args& data) {
  auto transform = OCIO::ExposureContrastTransform::Create();
  if (data.has("style")) transform->setStyle(OCIO::ExposureContrastStyleFromString(data.text("style").c_str()));
  if (data.has("exposure")) transform->setExposure(data.number("exposure"));
  if (data.has("contrast")) transform->setContrast(data.number("contrast"));
  if (data.has("gamma")) transform->setGamma(data.number("gamma"));
  if (data.has("pivot")) transform->setPivot(data.number("pivot"));
  if (data.has("logExposureStep")) transform->setLogExposureStep(data.number("logExposureStep"));
  if (data.has("logMidGray")) transform->setLogMidGray(data.number("logMidGray"));
  if (data.has("uniforms")) keepAsUniforms(*transform, data.texts("uniforms"));
  return transform;
}

OCIO::TransformRcPtr readFile(const Args& data) {
  auto transform = OCIO::FileTransform::Create();
  transform->setSrc(data.text("src").c_str());
  if (data.has("cccId")) transform->setCCCId(data.text("cccId").c_str());
  transform->setCDLStyle(cdlStyleOf(data, "cdlStyle"));
  transform->setInterpolation(interpolationOf(data));
  return transform;
}

OCIO::TransformRcPtr readFixedFunction(const Args& data) {
  const std::vector<double> parameters = data.has("params") ? data.numbers("params") : std::vector<double>();
  if (auto standIn = fixedFunctionStandIn(data.text("style"), parameters)) return standIn;
  const OCIO::FixedFunctionStyle style = OCIO::FixedFunctionStyleFromString(data.text("style").c_str());
  if (parameters.empty()) return OCIO::FixedFunctionTransform::Create(style);
  return OCIO::FixedFunctionTransform::Create(style, parameters.data(), parameters.size());
}

OCIO::TransformRcPtr readLog(const Args& data) {
  auto transform = OCIO::LogTransform::Create();
  if (data.has("base")) transform->setBase(data.number("base"));
  return transform;
}

template <class Pointer>
Pointer withLogParameters(Pointer transform, const Args& data) {
  if (data.has("base")) transform->setBase(data.number("base"));
  if (data.has("logSideSlope")) transform->setLogSideSlopeValue(Numbers<3>(data, "logSideSlope").values);
  if (data.has("logSideOffset")) transform->setLogSideOffsetValue(Numbers<3>(data, "logSideOffset").values);
  if (data.has("linSideSlope")) transform->setLinSideSlopeValue(Numbers<3>(data, "linSideSlope").values);
  if (data.has("linSideOffset")) transform->setLinSideOffsetValue(Numbers<3>(data, "linSideOffset").values);
  return transform;
}

OCIO::TransformRcPtr readLogAffine(const Args& data) {
  return withLogParameters(OCIO::LogAffineTransform::Create(), data);
}

OCIO::TransformRcPtr readLogCamera(const Args& data) {
  auto transform = withLogParameters(OCIO::LogCameraTransform::Create(Numbers<3>(data, "linSideBreak").values), data);
  if (data.has("linearSlope")) transform->setLinearSlopeValue(Numbers<3>(data, "linearSlope").values);
  return transform;
}

OCIO::TransformRcPtr readLook(const Args& data) {
  auto transform = OCIO::LookTransform::Create();
  transform->setSrc(data.text("src").c_str());
  transform->setDst(data.text("dst").c_str());
  transform->setLooks(data.text("looks").c_str());
  return transform;
}

OCIO::TransformRcPtr readLut1d(const Args& data) {
  const auto values = data.array<const float>("values");
  const size_t channels = data.integer("channels", 1, 3);
  const size_t step = channels / 3;
  auto transform = OCIO::Lut1DTransform::Create();
  transform->setInputHalfDomain(data.flag("halfDomain"));
  transform->setLength(values.size() / channels);
  for (size_t i = 0; i < values.size() / channels; ++i) {
    const float* entry = &values[i * channels];
    transform->setValue(i, entry[0], entry[step], entry[2 * step]);
  }
  if (data.has("hueAdjust") && data.text("hueAdjust") == "dw3") transform->setHueAdjust(OCIO::HUE_DW3);
  if (data.has("fileDepth")) transform->setFileOutputBitDepth(OCIO::BitDepthFromString(data.text("fileDepth").c_str()));
  transform->setInterpolation(interpolationOf(data));
  return transform;
}

OCIO::TransformRcPtr readLut3d(const Args& data) {
  const auto values = data.array<const float>("values");
  const size_t size = data.integer("size", 2, kLargestLut3d);
  require(values.size() == 3 * size * size * size, "a 3D LUT needs three values for each node");
  auto transform = OCIO::Lut3DTransform::Create(size);
  for (size_t i = 0; i < values.size() / 3; ++i) {
    transform->setValue(i / (size * size), i / size % size, i % size, values[3 * i], values[3 * i + 1],
                        values[3 * i + 2]);
  }
  transform->setInterpolation(interpolationOf(data));
  return transform;
}

OCIO::TransformRcPtr readMatrix(const Args& data) {
  auto transform = OCIO::MatrixTransform::Create();
  if (data.has("matrix")) transform->setMatrix(data.numbers("matrix", 16).data());
  if (data.has("offset")) transform->setOffset(data.numbers("offset", 4).data());
  return transform;
}

OCIO::TransformRcPtr readRange(const Args& data) {
  auto transform = OCIO::RangeTransform::Create();
  if (data.has("minIn")) transform->setMinInValue(data.number("minIn"));
  if (data.has("maxIn")) transform->setMaxInValue(data.number("maxIn"));
  if (data.has("minOut")) transform->setMinOutValue(data.number("minOut"));
  if (data.has("maxOut")) transform->setMaxOutValue(data.number("maxOut"));
  if (data.has("style") && data.text("style") == "noClamp") transform->setStyle(OCIO::RANGE_NO_CLAMP);
  return transform;
}

OCIO::TransformRcPtr readToneMap(const Args& data) {
  return createMarker(Marker::Kind::kToneMap, {data.number("peak"), data.number("targetPeak")});
}

// A mix with an amount of 0 or 1 needs no operation of our own, so it can be inverted and exported.
OCIO::TransformRcPtr readMix(const Args& data, const Surroundings& surroundings) {
  const double amount = data.number("amount");
  const OCIO::TransformRcPtr body = readTransform(data.record("transform"), surroundings);
  if (amount > 0 && amount < 1) return createWrapper(Marker::Kind::kMix, {amount}, body);
  auto group = OCIO::GroupTransform::Create();
  if (amount > 0) group->appendTransform(body);
  return group;
}

OCIO::TransformRcPtr readForward(const Args& data, const Surroundings& surroundings) {
  static const std::map<std::string, OCIO::TransformRcPtr (*)(const Args&)> readers = {
      {"allocation", readAllocation},
      {"builtin", readBuiltin},
      {"cdl", readCdl},
      {"colorSpace", readColorSpace},
      {"exponent", readExponent},
      {"exponentWithLinear", readExponentWithLinear},
      {"exposureContrast", readExposureContrast},
      {"file", readFile},
      {"fixedFunction", readFixedFunction},
      {"log", readLog},
      {"logAffine", readLogAffine},
      {"logCamera", readLogCamera},
      {"look", readLook},
      {"lut1d", readLut1d},
      {"lut3d", readLut3d},
      {"matrix", readMatrix},
      {"range", readRange},
      {"toneMap", readToneMap}};
  const std::string& type = data.text("type");
  if (const auto reader = readers.find(type); reader != readers.end()) return reader->second(data);
  if (type == "group") {
    auto group = OCIO::GroupTransform::Create();
    for (const Args& child : data.records("transforms")) group->appendTransform(readTransform(child, surroundings));
    return group;
  }
  if (type == "mix") return readMix(data, surroundings);
  if (type == "extrapolate")
    return createWrapper(Marker::Kind::kExtrapolate, {}, readTransform(data.record("transform"), surroundings));
  if (type == "display") {
    const auto stage = [&](const char* name) {
      return data.has(name) ? readTransform(data.record(name), surroundings) : nullptr;
    };
    return readDisplay(data, {stage("linearCC"), stage("colorTimingCC"), stage("channelView"), stage("displayCC")},
                       surroundings);
  }
  auto grading = readGrading(data);
  require(grading != nullptr, "unknown transform type");
  return grading;
}

}  // namespace

OCIO::TransformRcPtr readTransform(const Args& data, const Surroundings& surroundings) {
  OCIO::TransformRcPtr transform = readForward(data, surroundings);
  if (data.has("direction") && data.text("direction") == "inverse")
    transform->setDirection(OCIO::TRANSFORM_DIR_INVERSE);
  transform->validate();
  const OCIO::TransformRcPtr replacement = data.text("type") == "file" ? surroundings.onFile(*transform) : nullptr;
  return replacement ? replacement : transform;
}

}  // namespace tristim
