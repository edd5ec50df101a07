// OpenColorIO's LegacyViewingPipeline has these stages but is not a transform, and flattening its processor into a
// version 1 config changes how CDLs and exponents clamp. So the stages are laid out here, as an ordinary group.
#include "transform/reader.h"

namespace tristim {
namespace {

bool showsAlpha(const OCIO::TransformRcPtr& channelView) {
  const auto* swizzle = dynamic_cast<const OCIO::MatrixTransform*>(channelView.get());
  if (swizzle == nullptr) return false;
  double matrix[16];
  swizzle->getMatrix(matrix);
  return matrix[3] > 0 || matrix[7] > 0 || matrix[11] > 0;
}

// Errors are ignored here, because building the whole transform reports them.
bool changesNothing(const OCIO::TransformRcPtr& stage, const Surroundings& surroundings) {
  surroundings.beforeBuilding(stage);
  try {
    return surroundings.config->getProcessor(surroundings.context, stage, OCIO::TRANSFORM_DIR_FORWARD)->isNoOp();
  } catch (const OCIO::Exception&) {
    return false;
  }
}

}  // namespace

OCIO::TransformRcPtr readDisplay(const Args& data, const DisplayStages& stages, const Surroundings& surroundings) {
  const OCIO::ConstConfigRcPtr& config = surroundings.config;
  const char* display = data.text("display").c_str();
  const char* view = data.text("view").c_str();
  std::string space = data.text("src");
  auto toDisplay = OCIO::DisplayViewTransform::Create();
  toDisplay->setSrc(space.c_str());
  toDisplay->setDisplay(display);
  toDisplay->setView(view);
  const bool overridesLooks = data.has("looksOverride");
  if (!stages.linearCC && !stages.colorTimingCC && !stages.channelView && !stages.displayCC && !overridesLooks)
    return toDisplay;

  const std::string viewSpace = config->getDisplayViewColorSpaceName(display, view);
  const auto target =
      config->getColorSpace(viewSpace == OCIO::OCIO_VIEW_USE_DISPLAY_NAME ? display : viewSpace.c_str());
  const auto source = config->getColorSpace(space.c_str());
  // A view that is a named transform has no colour space, and takes its input unconverted.
  const bool converts = target && !target->isData() && !(source && source->isData()) && !showsAlpha(stages.channelView);

  auto group = OCIO::GroupTransform::Create();
  for (const auto& [stage, role] :
       {std::pair{stages.linearCC, OCIO::ROLE_SCENE_LINEAR}, {stages.colorTimingCC, OCIO::ROLE_COLOR_TIMING}}) {
    if (!stage || changesNothing(stage, surroundings)) continue;
    if (converts) {
      if (!config->getColorSpace(role))
        throw Error("ERR_TRANSFORM", std::string("this stage of a display needs the config's ") + role + " role");
      auto conversion = OCIO::ColorSpaceTransform::Create();
      conversion->setSrc(space.c_str());
      conversion->setDst(role);
      group->appendTransform(conversion);
      space = role;
    }
    group->appendTransform(stage);
  }

  std::string looks;
  if (overridesLooks)
    looks = data.text("looksOverride");
  else if (converts)
    looks = config->getDisplayViewLooks(display, view);
  if (!looks.empty()) {
    auto look = OCIO::LookTransform::Create();
    look->setLooks(looks.c_str());
    surroundings.beforeBuilding(look);
    const std::string after =
        converts ? OCIO::LookTransform::GetLooksResultColorSpace(config, surroundings.context, looks.c_str()) : space;
    // This is empty if every look's file is missing and the list allows that, as `shot|` does.
    if (!after.empty()) {
      look->setSrc(space.c_str());
      look->setDst(after.c_str());
      look->setSkipColorSpaceConversion(!converts);
      group->appendTransform(look);
      space = after;
    }
  }

  if (stages.channelView) group->appendTransform(stages.channelView);

  if (converts || !target) {
    toDisplay->setSrc(space.c_str());
    toDisplay->setLooksBypass(true);
    group->appendTransform(toDisplay);
  }
  if (stages.displayCC) group->appendTransform(stages.displayCC);
  return group;
}

}  // namespace tristim
