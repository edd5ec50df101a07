#include "transform/stand_ins.h"

#include <algorithm>
#include <cctype>
#include <string_view>

#include "transform/aces2_setup.h"
#include "transform/markers.h"

namespace tristim {
namespace {

constexpr bool kNeedsStandIns = OCIO_VERSION_HEX < 0x02040000;
constexpr std::string_view kAces2Style = "ACES2_OutputTransform";

// OpenColorIO matches styles in any letter case.
bool isStyle(std::string_view given, std::string_view style) {
  return std::ranges::equal(given, style,
                            [](unsigned char a, unsigned char b) { return std::tolower(a) == std::tolower(b); });
}

}  // namespace

OCIO::TransformRcPtr fixedFunctionStandIn(const std::string& style, const std::vector<double>& parameters) {
  if (!kNeedsStandIns) return nullptr;
  if (isStyle(style, "Lin_TO_PQ")) {
    if (!parameters.empty()) throw Error("ERR_TRANSFORM", "Lin_TO_PQ takes no params");
    return createMarker(Marker::Kind::kPqCurve, {});
  }
  if (!isStyle(style, kAces2Style)) return nullptr;
  checkAces2Parameters(parameters);
  return createMarker(Marker::Kind::kAces2, parameters);
}

OCIO::TransformRcPtr builtinStandIn(const std::string& style) {
  const bool decodes = isStyle(style, "CURVE - HLG-OETF-INVERSE");
  if (!kNeedsStandIns || !(decodes || isStyle(style, "CURVE - HLG-OETF"))) return nullptr;
  const OCIO::TransformRcPtr curve = createMarker(Marker::Kind::kHlgCurve, {});
  if (decodes) curve->setDirection(OCIO::TRANSFORM_DIR_INVERSE);
  // The curve is wrapped in a group because the caller may overwrite the direction.
  auto group = OCIO::GroupTransform::Create();
  group->appendTransform(curve);
  return group;
}

bool isAces2(const OCIO::FixedFunctionTransform& function) {
  return isStyle(OCIO::FixedFunctionStyleToString(function.getStyle()), kAces2Style);
}

}  // namespace tristim
