#include "transform/lookups.h"

#include <algorithm>
#include <cmath>

#include "transform/lower.h"

namespace tristim {
namespace {

constexpr Domain kUnitCube{{0, 0, 0}, {1, 1, 1}};

// Returns nothing if the operation is not a LUT, or if its domain is unbounded.
std::optional<Domain> domainOf(const OCIO::Transform& operation) {
  if (dynamic_cast<const OCIO::Lut3DTransform*>(&operation) != nullptr) return kUnitCube;
  const auto* curves = dynamic_cast<const OCIO::Lut1DTransform*>(&operation);
  if (curves == nullptr || curves->getInputHalfDomain()) return {};
  if (!isInverse(operation)) return kUnitCube;
  // The domain of an inverse curve lies between the first and last values of its table.
  float first[3];
  float last[3];
  curves->getValue(0, first[0], first[1], first[2]);
  curves->getValue(curves->getLength() - 1, last[0], last[1], last[2]);
  Domain domain{};
  for (size_t c = 0; c < 3; ++c) {
    if (!std::isnormal(last[c] - first[c])) return {};
    domain.low[c] = std::min(first[c], last[c]);
    domain.high[c] = std::max(first[c], last[c]);
  }
  return domain;
}

// CLF states a LUT's domain as a range that maps it to 0–1 and clamps. An inverse LUT is followed by the reverse.
const OCIO::RangeTransform* boundedRangeAt(const Operations& operations, size_t index) {
  if (index >= operations.size()) return nullptr;
  const auto* range = dynamic_cast<const OCIO::RangeTransform*>(operations[index].transform.get());
  return range != nullptr && !isInverse(*range) && range->hasMinInValue() && range->hasMaxInValue() ? range : nullptr;
}

}  // namespace

std::optional<Lookup> lookupAt(const Operations& operations, size_t index) {
  const OCIO::RangeTransform* before = boundedRangeAt(operations, index);
  if (before != nullptr && before->getMinOutValue() == 0 && before->getMaxOutValue() == 1 &&
      index + 1 < operations.size()) {
    const OCIO::Transform& next = *operations[index + 1].transform;
    if (isInverse(next) || !domainOf(next)) return {};
    const auto low = static_cast<float>(before->getMinInValue());
    const auto high = static_cast<float>(before->getMaxInValue());
    return Lookup{2, {{low, low, low}, {high, high, high}}};
  }
  const OCIO::Transform& lut = *operations[index].transform;
  const std::optional<Domain> domain = domainOf(lut);
  if (!domain) return {};
  const OCIO::RangeTransform* after = isInverse(lut) ? boundedRangeAt(operations, index + 1) : nullptr;
  const bool restoresDomain = after != nullptr && after->getMinInValue() == 0 && after->getMaxInValue() == 1;
  return Lookup{restoresDomain ? 2U : 1U, *domain};
}

}  // namespace tristim
