#include "transform/config.h"

#include <sstream>

#include "transform/definitions.h"
#include "transform/rewrite.h"
#include "transform/variables.h"

namespace tristim {
namespace {

constexpr int kMostVariables = 256;

// Returns a checked copy with the processor cache off. That cache never evicts, and its key is a transform's printed
// form, which two different LUTs can share.
OCIO::ConfigRcPtr madeSafe(const OCIO::ConstConfigRcPtr& config) {
  if (config->getNumEnvironmentVars() > kMostVariables)
    throw Error("ERR_LIMIT", "it declares more than " + std::to_string(kMostVariables) + " context variables");
  checkWrittenSizes(*config);
  OCIO::ConfigRcPtr copy = editableCopy(*config);
  copy->setProcessorCacheFlags(OCIO::PROCESSOR_CACHE_OFF);
  for (const std::string& name : circularVariables(*copy->getCurrentContext()))
    copy->addEnvironmentVar(name.c_str(), nullptr);
  return copy;
}

OCIO::ConstConfigRcPtr substituted(const OCIO::ConstConfigRcPtr& config, const Substitutes& substitutes) {
  return rewritten(config, [&](const OCIO::Transform& transform) -> OCIO::TransformRcPtr {
    const auto* placeholder = dynamic_cast<const OCIO::ColorSpaceTransform*>(&transform);
    const auto found = placeholder == nullptr ? substitutes.end() : substitutes.find(placeholder->getSrc());
    if (found == substitutes.end()) return nullptr;
    const OCIO::GroupTransformRcPtr group = OCIO::GroupTransform::Create();
    group->appendTransform(found->second);
    group->setDirection(placeholder->getDirection());
    return group;
  });
}

template <class Count, class Item>
Value listOf(Count count, Item item) {
  Value::List list;
  for (Count i = 0; i < count; ++i) list.emplace_back(item(i));
  return list;
}

template <class Named>
Value aliasesOf(const Named& named) {
  return listOf(named.getNumAliases(), [&](size_t i) { return named.getAlias(i); });
}

Value describeColorSpace(const OCIO::Config& config, const char* name) {
  const OCIO::ConstColorSpaceRcPtr space = config.getColorSpace(name);
  return Value::record({{"name", name},
                        {"aliases", aliasesOf(*space)},
                        {"family", space->getFamily()},
                        {"description", space->getDescription()},
                        {"encoding", space->getEncoding()},
                        {"isData", space->isData()},
                        {"isDisplayReferred", space->getReferenceSpaceType() == OCIO::REFERENCE_SPACE_DISPLAY},
                        {"isActive", config.getIndexForColorSpace(name) >= 0}});
}

Value describeDisplay(const OCIO::Config& config, const char* display) {
  Value::List views, viewSpaces, dataViews;
  for (const OCIO::ViewType type : {OCIO::VIEW_DISPLAY_DEFINED, OCIO::VIEW_SHARED}) {
    for (int i = 0; i < config.getNumViews(type, display); ++i) {
      const char* view = config.getView(type, display, i);
      views.emplace_back(view);
      const std::string_view spaceName = config.getDisplayViewColorSpaceName(display, view);
      const auto space = config.getColorSpace(
          spaceName == OCIO::OCIO_VIEW_USE_DISPLAY_NAME ? display : std::string(spaceName).c_str());
      viewSpaces.emplace_back(space ? space->getName() : "");
      if (space && space->isData()) dataViews.emplace_back(view);
    }
  }
  return Value::record(
      {{"name", display},
       {"views", views},
       {"viewSpaces", viewSpaces},
       {"dataViews", dataViews},
       {"activeViews", listOf(config.getNumViews(display), [&](int i) { return config.getView(display, i); })}});
}

}  // namespace

LoadedConfig parseConfig(const std::string& source, const std::string& workingDir, const Substitutes& substitutes) {
  std::istringstream stream(source);
  const OCIO::ConfigRcPtr config = madeSafe(OCIO::Config::CreateFromStream(stream));
  config->setWorkingDir(workingDir.c_str());
  return {substituted(config, substitutes)};
}

LoadedConfig openConfig(const std::string& name) { return {madeSafe(OCIO::Config::CreateFromFile(name.c_str()))}; }

OCIO::ConstConfigRcPtr withoutEnvironment(const OCIO::Config& config) {
  const OCIO::ConfigRcPtr copy = editableCopy(config);
  copy->clearEnvironmentVars();
  for (int i = 0; i < config.getNumEnvironmentVars(); ++i) {
    const char* name = config.getEnvironmentVarNameByIndex(i);
    copy->addEnvironmentVar(name, config.getEnvironmentVarDefault(name));
  }
  return madeSafe(copy);
}

Value describeConfig(const OCIO::Config& config) {
  constexpr auto kAnyReference = OCIO::SEARCH_REFERENCE_SPACE_ALL;
  return Value::record({
      {"name", config.getName()},
      {"description", config.getDescription()},
      {"version", std::to_string(config.getMajorVersion()) + "." + std::to_string(config.getMinorVersion())},
      {"colorSpaces", listOf(config.getNumColorSpaces(kAnyReference, OCIO::COLORSPACE_ALL),
                             [&](int i) {
                               return describeColorSpace(
                                   config, config.getColorSpaceNameByIndex(kAnyReference, OCIO::COLORSPACE_ALL, i));
                             })},
      {"namedTransforms", listOf(config.getNumNamedTransforms(OCIO::NAMEDTRANSFORM_ALL),
                                 [&](int i) {
                                   const auto named = config.getNamedTransform(
                                       config.getNamedTransformNameByIndex(OCIO::NAMEDTRANSFORM_ALL, i));
                                   return Value::record({{"name", named->getName()}, {"aliases", aliasesOf(*named)}});
                                 })},
      {"roles",
       listOf(config.getNumRoles(),
              [&](int i) {
                return Value::record({{"name", config.getRoleName(i)}, {"colorSpace", config.getRoleColorSpace(i)}});
              })},
      {"displays",
       listOf(config.getNumDisplaysAll(), [&](int i) { return describeDisplay(config, config.getDisplayAll(i)); })},
      {"activeDisplays", listOf(config.getNumDisplays(), [&](int i) { return config.getDisplay(i); })},
      {"looks", listOf(config.getNumLooks(),
                       [&](int i) {
                         const OCIO::ConstLookRcPtr look = config.getLook(config.getLookNameByIndex(i));
                         return Value::record({{"name", look->getName()}, {"processSpace", look->getProcessSpace()}});
                       })},
  });
}

void validateConfig(const OCIO::ConstConfigRcPtr& config, const std::vector<std::string>& placeholders) {
  // This refuses variables and definitions on which OpenColorIO's validation would never finish.
  circularTransforms(*config, *config->getCurrentContext());
  Substitutes identities;
  for (const std::string& name : placeholders) identities[name] = OCIO::MatrixTransform::Create();
  // Validation writes to the config, so it runs on a copy.
  editableCopy(*substituted(config, identities))->validate();
}

}  // namespace tristim
