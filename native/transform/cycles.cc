#include "transform/cycles.h"

#include <algorithm>
#include <map>
#include <utility>

namespace tristim {
namespace {

// Whatever the direction, OpenColorIO looks through both transforms of all that is named, to collect context variables.
class Walk {
 public:
  Walk(const OCIO::Config& config, const OCIO::Context& context) : config_(config), context_(context) {}

  std::vector<const OCIO::Transform*> everything() {
    constexpr auto kAnyReference = OCIO::SEARCH_REFERENCE_SPACE_ALL;
    for (int i = 0; i < config_.getNumColorSpaces(kAnyReference, OCIO::COLORSPACE_ALL); ++i) {
      space(config_.getColorSpaceNameByIndex(kAnyReference, OCIO::COLORSPACE_ALL, i));
    }
    for (int i = 0; i < config_.getNumNamedTransforms(OCIO::NAMEDTRANSFORM_ALL); ++i) {
      space(config_.getNamedTransformNameByIndex(OCIO::NAMEDTRANSFORM_ALL, i));
    }
    for (int i = 0; i < config_.getNumLooks(); ++i) look(config_.getLookNameByIndex(i));
    for (int i = 0; i < config_.getNumViewTransforms(); ++i) view(config_.getViewTransformNameByIndex(i));
    return circular_;
  }

 private:
  OCIO::ConstColorSpaceRcPtr space(const char* given) {
    const std::string name = context_.resolveStringVar(given);
    auto found = config_.getColorSpace(name.c_str());
    if (found) {
      follow(found->getTransform(OCIO::COLORSPACE_DIR_TO_REFERENCE));
      follow(found->getTransform(OCIO::COLORSPACE_DIR_FROM_REFERENCE));
    } else if (const auto named = config_.getNamedTransform(name.c_str())) {
      follow(named->getTransform(OCIO::TRANSFORM_DIR_FORWARD));
      follow(named->getTransform(OCIO::TRANSFORM_DIR_INVERSE));
    }
    return found;
  }

  void view(const char* name) {
    if (const auto found = config_.getViewTransform(name)) {
      follow(found->getTransform(OCIO::VIEWTRANSFORM_DIR_FROM_REFERENCE));
      follow(found->getTransform(OCIO::VIEWTRANSFORM_DIR_TO_REFERENCE));
    }
  }

  void look(const char* name) {
    if (const auto found = config_.getLook(name)) {
      follow(found->getTransform());
      follow(found->getInverseTransform());
      space(found->getProcessSpace());
    }
  }

  void looks(const std::string& list) {
    for (size_t start = 0; start < list.size();) {
      const size_t end = std::min(list.find_first_of(",:|", start), list.size());
      const size_t first = std::min(list.find_first_not_of(" +-", start), end);
      const std::string name = list.substr(first, end - first);
      look(name.substr(0, name.find_last_not_of(' ') + 1).c_str());
      start = end + 1;
    }
  }

  void convert(const char* from, const char* to) {
    const auto source = space(from);
    const auto target = space(to);
    const auto bridge = config_.getDefaultSceneToDisplayViewTransform();
    if (source && target && bridge && source->getReferenceSpaceType() != target->getReferenceSpaceType())
      view(bridge->getName());
  }

  void display(const OCIO::DisplayViewTransform& shown) {
    const char* name = shown.getDisplay();
    const std::string target = config_.getDisplayViewColorSpaceName(name, shown.getView());
    space(shown.getSrc());
    space(target == OCIO::OCIO_VIEW_USE_DISPLAY_NAME ? name : target.c_str());
    view(config_.getDisplayViewTransformName(name, shown.getView()));
    looks(config_.getDisplayViewLooks(name, shown.getView()));
  }

  void follow(const OCIO::ConstTransformRcPtr& held) {
    const OCIO::Transform* transform = held.get();
    if (const auto* group = dynamic_cast<const OCIO::GroupTransform*>(transform)) {
      for (int i = 0; i < group->getNumTransforms(); ++i) follow(group->getTransform(i));
      return;
    }
    const auto [visit, isFirst] = finished_.try_emplace(transform, false);
    if (!isFirst) {
      if (!visit->second) circular_.push_back(transform);
      return;
    }
    if (const auto* conversion = dynamic_cast<const OCIO::ColorSpaceTransform*>(transform)) {
      convert(conversion->getSrc(), conversion->getDst());
    } else if (const auto* graded = dynamic_cast<const OCIO::LookTransform*>(transform)) {
      convert(graded->getSrc(), graded->getDst());
      looks(context_.resolveStringVar(graded->getLooks()));
    } else if (const auto* shown = dynamic_cast<const OCIO::DisplayViewTransform*>(transform)) {
      display(*shown);
    }
    visit->second = true;
  }

  const OCIO::Config& config_;
  const OCIO::Context& context_;
  std::map<const OCIO::Transform*, bool> finished_;
  std::vector<const OCIO::Transform*> circular_;
};

bool mentions(const std::string& value, const std::string& name) {
  for (const auto& [open, close] : {std::pair{"$", ""}, {"${", "}"}, {"%", "%"}}) {
    if (value.find(std::string(open).append(name).append(close)) != std::string::npos) return true;
  }
  return false;
}

}  // namespace

std::vector<const OCIO::Transform*> circularTransforms(const OCIO::Config& config, const OCIO::Context& context) {
  return Walk(config, context).everything();
}

std::vector<std::string> circularVariables(const OCIO::Context& context) {
  std::map<std::string, std::string> expanding;
  for (int i = 0; i < context.getNumStringVars(); ++i) {
    const std::string name = context.getStringVarNameByIndex(i);
    const std::string value = context.getStringVarByIndex(i);
    // `SHOT: $SHOT` is how a config declares a variable without a default, and expands to itself.
    const bool isDeclaration =
        value == std::string("$").append(name) || value == std::string("${").append(name).append("}");
    if (value.find_first_of("$%") != std::string::npos && !isDeclaration) expanding[name] = value;
  }
  // What is left when no more can be finished leads into a loop.
  const auto canFinish = [&](const auto& variable) {
    return std::none_of(expanding.begin(), expanding.end(),
                        [&](const auto& other) { return mentions(variable.second, other.first); });
  };
  while (std::erase_if(expanding, canFinish) > 0) {
  }
  std::vector<std::string> names;
  names.reserve(expanding.size());
  for (const auto& [name, value] : expanding) names.push_back(name);
  return names;
}

}  // namespace tristim
