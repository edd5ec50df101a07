#include <algorithm>
#include <cmath>

#include "binding/exports.h"
#include "match/lighting/mixtures.h"

namespace tristim {
namespace {

Value groupJob(const Args& args) {
  const FeatureRows rows{args.array<const float>("features"), args.integer("dimensions", 1, 64)};
  require(rows.count() > 0 && std::ranges::all_of(rows.values, [](float value) { return std::abs(value) < 1e15F; }),
          "features must be finite, and fill a row");
  if (args.has("count")) return Value::typedArray(groupByCount(rows, args.integer("count", 1, rows.count())));
  if (args.has("radius")) return Value::typedArray(groupByRadius(rows, args.number("radius")));
  return Value::typedArray(groupByBic(rows, args.number("leastDeviation")));
}

const Export groupRows{Export::kJob, "groupRows", groupJob};

}  // namespace
}  // namespace tristim
