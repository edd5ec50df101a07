#pragma once

#include <cstddef>
#include <optional>

#include "kernels/match/polyline.h"
#include "match/curve_domain.h"

namespace tristim {

// Rounding may move a grey's a and b this far from their neutral value.
inline constexpr float kGrayRounding = 1e-6F;

// Neither distribution may be empty.

// Maps each source value to the reference's value at the same cumulative share.
// Pass `computed` if the source's values come from float arithmetic. Values closer than its resolution are then ties,
// whose results differ by less than a code value. Their order is only noise, which a jump would magnify and no LUT
// could repeat.
Polyline matchHistograms(const Distribution& source, const Distribution& reference,
                         const std::optional<CurveDomain>& computed);

// Returns a curve through `knots` evenly spaced quantiles. A value that several knots share maps to the lowest of their
// targets, unless it is `neutral` and holds a quarter of the knots.
Polyline matchQuantiles(const Distribution& source, const Distribution& reference, size_t knots,
                        std::optional<float> neutral);

}  // namespace tristim
