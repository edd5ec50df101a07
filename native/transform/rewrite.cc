#include "transform/rewrite.h"

namespace tristim {
namespace {

// Colour spaces, view transforms and named transforms all hold one transform for each of two directions.
template <class Holder, class Direction>
auto rewrittenPair(const Holder& holder, std::initializer_list<Direction> directions, const Rewrite& rewrite) {
  decltype(holder.createEditableCopy()) copy;
  for (const Direction direction : directions) {
    const OCIO::ConstTransformRcPtr before = holder.getTransform(direction);
    const OCIO::ConstTransformRcPtr after = rewritten(before, rewrite);
    if (after == before) continue;
    if (!copy) copy = holder.createEditableCopy();
    copy->setTransform(after, direction);
  }
  return copy;
}

}  // namespace

OCIO::ConstTransformRcPtr rewritten(const OCIO::ConstTransformRcPtr& transform, const Rewrite& rewrite) {
  if (!transform) return transform;
  const auto* group = dynamic_cast<const OCIO::GroupTransform*>(transform.get());
  if (group == nullptr) {
    const OCIO::ConstTransformRcPtr replacement = rewrite(*transform);
    return replacement ? replacement : transform;
  }
  auto copy = OCIO::GroupTransform::Create();
  copy->setDirection(group->getDirection());
  bool changed = false;
  for (int i = 0; i < group->getNumTransforms(); ++i) {
    const OCIO::ConstTransformRcPtr child = rewritten(group->getTransform(i), rewrite);
    changed |= child != group->getTransform(i);
    // A group needs non-const children, but nothing edits this one.
    copy->appendTransform(std::const_pointer_cast<OCIO::Transform>(child));
  }
  return changed ? copy : transform;
}

OCIO::ConstConfigRcPtr rewritten(const OCIO::ConstConfigRcPtr& config, const Rewrite& rewrite) {
  OCIO::ConfigRcPtr copy;
  const auto edited = [&] {
    if (!copy) copy = editableCopy(*config);
    return copy;
  };
  for (int i = 0; i < config->getNumColorSpaces(OCIO::SEARCH_REFERENCE_SPACE_ALL, OCIO::COLORSPACE_ALL); ++i) {
    const auto space = config->getColorSpace(
        config->getColorSpaceNameByIndex(OCIO::SEARCH_REFERENCE_SPACE_ALL, OCIO::COLORSPACE_ALL, i));
    if (auto changed =
            rewrittenPair(*space, {OCIO::COLORSPACE_DIR_TO_REFERENCE, OCIO::COLORSPACE_DIR_FROM_REFERENCE}, rewrite))
      edited()->addColorSpace(changed);
  }
  for (int i = 0; i < config->getNumViewTransforms(); ++i) {
    const auto view = config->getViewTransform(config->getViewTransformNameByIndex(i));
    if (auto changed = rewrittenPair(
            *view, {OCIO::VIEWTRANSFORM_DIR_TO_REFERENCE, OCIO::VIEWTRANSFORM_DIR_FROM_REFERENCE}, rewrite))
      edited()->addViewTransform(changed);
  }
  for (int i = 0; i < config->getNumNamedTransforms(OCIO::NAMEDTRANSFORM_ALL); ++i) {
    const auto named = config->getNamedTransform(config->getNamedTransformNameByIndex(OCIO::NAMEDTRANSFORM_ALL, i));
    if (auto changed = rewrittenPair(*named, {OCIO::TRANSFORM_DIR_FORWARD, OCIO::TRANSFORM_DIR_INVERSE}, rewrite))
      edited()->addNamedTransform(changed);
  }
  for (int i = 0; i < config->getNumLooks(); ++i) {
    const OCIO::ConstLookRcPtr look = config->getLook(config->getLookNameByIndex(i));
    const OCIO::ConstTransformRcPtr forward = rewritten(look->getTransform(), rewrite);
    const OCIO::ConstTransformRcPtr inverse = rewritten(look->getInverseTransform(), rewrite);
    if (forward == look->getTransform() && inverse == look->getInverseTransform()) continue;
    const OCIO::LookRcPtr changed = look->createEditableCopy();
    if (forward) changed->setTransform(forward);
    if (inverse) changed->setInverseTransform(inverse);
    edited()->addLook(changed);
  }
  return copy ? copy : config;
}

}  // namespace tristim
