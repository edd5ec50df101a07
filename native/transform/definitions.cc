#include "transform/definitions.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "core/task.h"
#include "transform/variables.h"

namespace tristim {
namespace {

constexpr size_t kDeepestWritten = 32;
constexpr size_t kMostWritten = 4096;
constexpr size_t kDeepestExpanded = 256;
constexpr double kMostExpanded = 16384;
constexpr double kMostTableBytes = 1 << 30;
// A built-in transform may hold a table with an entry for each half float.
constexpr double kBuiltinBytes = 65536 * 3 * sizeof(float);

// The counts are doubles because they may grow exponentially.
struct Size {
  double transforms = 0;
  double tableBytes = 0;
  size_t depth = 0;

  Size& operator+=(const Size& other) {
    transforms += other.transforms;
    tableBytes += other.tableBytes;
    depth = std::max(depth, other.depth);
    return *this;
  }
};

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  for (size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
    end = text.find(separator, start);
    parts.push_back(text.substr(start, end - start));
  }
  return parts;
}

std::string trimmed(std::string text, const char* unwanted) {
  text.erase(0, text.find_first_not_of(unwanted));
  return text.erase(text.find_last_not_of(unwanted) + 1);
}

// Returns the names of the looks in a list such as `a, -b | c`.
std::vector<std::string> lookNames(const std::string& list) {
  constexpr const char* kBlanks = " \t\n\v\f\r";
  std::vector<std::string> names;
  for (const std::string& choice : split(list, '|')) {
    for (const std::string& word : split(choice, choice.find(',') == std::string::npos ? ':' : ',')) {
      std::string name = trimmed(word, kBlanks);
      if (name.starts_with('+') || name.starts_with('-')) name.erase(0, name.find_first_not_of(name.front()));
      names.push_back(name);
    }
  }
  return names;
}

// Follows both the forward and inverse transform of everything that is named. OpenColorIO does the same in either
// direction, to collect context variables.
class Walk {
 public:
  Walk(const OCIO::Config& config, const OCIO::Context& context, const FileBytes& fileBytes)
      : config_(config), context_(context), fileBytes_(fileBytes) {}

  std::vector<const OCIO::Transform*> findCircles() {
    constexpr auto kAnyReference = OCIO::SEARCH_REFERENCE_SPACE_ALL;
    Sides sides;
    for (int i = 0; i < config_.getNumColorSpaces(kAnyReference, OCIO::COLORSPACE_ALL); ++i)
      space(config_.getColorSpaceNameByIndex(kAnyReference, OCIO::COLORSPACE_ALL, i), sides);
    for (int i = 0; i < config_.getNumNamedTransforms(OCIO::NAMEDTRANSFORM_ALL); ++i)
      space(config_.getNamedTransformNameByIndex(OCIO::NAMEDTRANSFORM_ALL, i), sides);
    for (int i = 0; i < config_.getNumLooks(); ++i) look(config_.getLookNameByIndex(i), sides);
    for (int i = 0; i < config_.getNumViewTransforms(); ++i) view(config_.getViewTransformNameByIndex(i));
    for (int i = 0; i < context_.getNumSearchPaths(); ++i) expandVariables(context_.getSearchPath(i), context_);
    return circular_;
  }

  Size follow(const OCIO::ConstTransformRcPtr& transform) {
    if (!transform) return {};
    throwIfCancelled();
    const bool isGroup = dynamic_cast<const OCIO::GroupTransform*>(transform.get()) != nullptr;
    const auto [visit, isFirst] = sizes_.try_emplace(transform.get());
    if (visit->second) return *visit->second;
    // A cycle must be reported at a transform that can be replaced, so a group is entered again instead.
    if (!isFirst && !isGroup) {
      circular_.push_back(transform.get());
      return {};
    }
    if (++depth_ > kDeepestExpanded) refuseDepth();
    Size size = contentsOf(*transform);
    --depth_;
    ++size.transforms;
    if (++size.depth > kDeepestExpanded) refuseDepth();
    return *(visit->second = size);
  }

 private:
  // The reference spaces that a conversion passes through. The default view transform joins the two.
  using Sides = std::set<OCIO::ReferenceSpaceType>;

  [[noreturn]] static void refuseDepth() {
    throw Error("ERR_LIMIT", "the config's definitions lead through each other more than " +
                                 std::to_string(kDeepestExpanded) + " deep");
  }

  Size both(const OCIO::ConstTransformRcPtr& first, const OCIO::ConstTransformRcPtr& second) {
    return follow(first) += follow(second);
  }

  Size namedTransform(const char* name) {
    const auto found = config_.getNamedTransform(name);
    if (!found) return {};
    return both(found->getTransform(OCIO::TRANSFORM_DIR_FORWARD), found->getTransform(OCIO::TRANSFORM_DIR_INVERSE));
  }

  Size spaceNamed(const char* name, Sides& sides) {
    const auto found = config_.getColorSpace(name);
    if (!found) return namedTransform(name);
    sides.insert(found->getReferenceSpaceType());
    return both(found->getTransform(OCIO::COLORSPACE_DIR_TO_REFERENCE),
                found->getTransform(OCIO::COLORSPACE_DIR_FROM_REFERENCE));
  }

  // OpenColorIO expands variables in some names and not in others.
  Size space(const std::string& name, Sides& sides) {
    const std::string expanded = expandVariables(name, context_);
    Size size = spaceNamed(name.c_str(), sides);
    return expanded == name ? size : size += spaceNamed(expanded.c_str(), sides);
  }

  Size view(const char* name) {
    const auto found = config_.getViewTransform(name);
    if (!found) return namedTransform(name);
    return both(found->getTransform(OCIO::VIEWTRANSFORM_DIR_FROM_REFERENCE),
                found->getTransform(OCIO::VIEWTRANSFORM_DIR_TO_REFERENCE));
  }

  Size look(const char* name, Sides& sides) {
    const auto found = config_.getLook(name);
    if (!found) return {};
    Size size = both(found->getTransform(), found->getInverseTransform());
    ++size.transforms;
    return size += space(found->getProcessSpace(), sides);
  }

  Size looks(const std::string& list, Sides& sides) {
    Size size;
    for (const std::string& form : std::set{list, expandVariables(list, context_)}) {
      for (const std::string& name : lookNames(form)) size += look(name.c_str(), sides);
    }
    return size;
  }

  Size display(const OCIO::DisplayViewTransform& shown, Sides& sides) {
    const char* name = shown.getDisplay();
    const std::string target = config_.getDisplayViewColorSpaceName(name, shown.getView());
    const char* viewName = config_.getDisplayViewTransformName(name, shown.getView());
    // A view transform reaches the display reference space itself, so its target needs no default view transform.
    const auto viewTransform = config_.getViewTransform(viewName);
    if (viewTransform) sides.insert(viewTransform->getReferenceSpaceType());
    Sides beyondView;
    Size size = space(shown.getSrc(), sides);
    size += space(target == OCIO::OCIO_VIEW_USE_DISPLAY_NAME ? name : target, viewTransform ? beyondView : sides);
    size += view(viewName);
    return size += looks(config_.getDisplayViewLooks(name, shown.getView()), sides);
  }

  static double tableBytesOf(const OCIO::Transform& transform) {
    constexpr double kEntryBytes = 3 * sizeof(float);
    if (const auto* cube = dynamic_cast<const OCIO::Lut3DTransform*>(&transform))
      return kEntryBytes * static_cast<double>(cube->getGridSize() * cube->getGridSize() * cube->getGridSize());
    if (const auto* curve = dynamic_cast<const OCIO::Lut1DTransform*>(&transform))
      return kEntryBytes * static_cast<double>(curve->getLength());
    return dynamic_cast<const OCIO::BuiltinTransform*>(&transform) == nullptr ? 0 : kBuiltinBytes;
  }

  Size contentsOf(const OCIO::Transform& transform) {
    Size size{.tableBytes = tableBytesOf(transform)};
    Sides sides;
    if (const auto* group = dynamic_cast<const OCIO::GroupTransform*>(&transform)) {
      for (int i = 0; i < group->getNumTransforms(); ++i) size += follow(group->getTransform(i));
    } else if (const auto* conversion = dynamic_cast<const OCIO::ColorSpaceTransform*>(&transform)) {
      for (const char* name : {conversion->getSrc(), conversion->getDst()}) size += space(name, sides);
    } else if (const auto* graded = dynamic_cast<const OCIO::LookTransform*>(&transform)) {
      for (const char* name : {graded->getSrc(), graded->getDst()}) size += space(name, sides);
      size += looks(graded->getLooks(), sides);
    } else if (const auto* shown = dynamic_cast<const OCIO::DisplayViewTransform*>(&transform)) {
      size += display(*shown, sides);
    } else if (const auto* file = dynamic_cast<const OCIO::FileTransform*>(&transform)) {
      for (const char* name : {file->getSrc(), file->getCCCId()}) expandVariables(name, context_);
      if (const auto known = fileBytes_.find(file->getSrc()); known != fileBytes_.end())
        size.tableBytes = known->second;
    }
    const auto bridge = sides.size() > 1 ? config_.getDefaultSceneToDisplayViewTransform() : nullptr;
    return bridge ? size += view(bridge->getName()) : size;
  }

  const OCIO::Config& config_;
  const OCIO::Context& context_;
  const FileBytes& fileBytes_;
  // The size is empty while the transform is still being followed.
  std::map<const OCIO::Transform*, std::optional<Size>> sizes_;
  std::vector<const OCIO::Transform*> circular_;
  size_t depth_ = 0;
};

void checkWritten(const OCIO::ConstTransformRcPtr& transform, const std::string& owner, size_t depth, size_t& count) {
  if (depth > kDeepestWritten)
    throw Error("ERR_LIMIT", owner + " is nested more than " + std::to_string(kDeepestWritten) + " deep");
  if (++count > kMostWritten)
    throw Error("ERR_LIMIT", owner + " holds more than " + std::to_string(kMostWritten) + " transforms");
  const auto* group = dynamic_cast<const OCIO::GroupTransform*>(transform.get());
  for (int i = 0; group != nullptr && i < group->getNumTransforms(); ++i)
    checkWritten(group->getTransform(i), owner, depth + 1, count);
}

}  // namespace

std::vector<const OCIO::Transform*> circularTransforms(const OCIO::Config& config, const OCIO::Context& context) {
  return Walk(config, context, {}).findCircles();
}

void checkWrittenSizes(const OCIO::Config& config) {
  const auto check = [](const char* name, std::initializer_list<OCIO::ConstTransformRcPtr> transforms) {
    for (const OCIO::ConstTransformRcPtr& transform : transforms) {
      size_t count = 0;
      checkWritten(transform, "the transform of \"" + std::string(name) + '"', 0, count);
    }
  };
  constexpr auto kAnyReference = OCIO::SEARCH_REFERENCE_SPACE_ALL;
  for (int i = 0; i < config.getNumColorSpaces(kAnyReference, OCIO::COLORSPACE_ALL); ++i) {
    const auto space = config.getColorSpace(config.getColorSpaceNameByIndex(kAnyReference, OCIO::COLORSPACE_ALL, i));
    check(space->getName(), {space->getTransform(OCIO::COLORSPACE_DIR_TO_REFERENCE),
                             space->getTransform(OCIO::COLORSPACE_DIR_FROM_REFERENCE)});
  }
  for (int i = 0; i < config.getNumNamedTransforms(OCIO::NAMEDTRANSFORM_ALL); ++i) {
    const auto named = config.getNamedTransform(config.getNamedTransformNameByIndex(OCIO::NAMEDTRANSFORM_ALL, i));
    check(named->getName(),
          {named->getTransform(OCIO::TRANSFORM_DIR_FORWARD), named->getTransform(OCIO::TRANSFORM_DIR_INVERSE)});
  }
  for (int i = 0; i < config.getNumViewTransforms(); ++i) {
    const auto view = config.getViewTransform(config.getViewTransformNameByIndex(i));
    check(view->getName(), {view->getTransform(OCIO::VIEWTRANSFORM_DIR_TO_REFERENCE),
                            view->getTransform(OCIO::VIEWTRANSFORM_DIR_FROM_REFERENCE)});
  }
  for (int i = 0; i < config.getNumLooks(); ++i) {
    const auto look = config.getLook(config.getLookNameByIndex(i));
    check(look->getName(), {look->getTransform(), look->getInverseTransform()});
  }
}

void checkExpandedSize(const OCIO::ConstTransformRcPtr& transform, const OCIO::Config& config,
                       const OCIO::Context& context, const FileBytes& fileBytes) {
  const Size size = Walk(config, context, fileBytes).follow(transform);
  if (size.transforms > kMostExpanded || size.tableBytes > kMostTableBytes) {
    throw Error("ERR_LIMIT",
                "with each name and file replaced by what it stands for, the transform is over the limit of 16384 "
                "transforms or 1 GiB of LUTs");
  }
}

}  // namespace tristim
