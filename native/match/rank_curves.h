#pragma once

#include <cstddef>
#include <optional>

#include "kernels/match/polyline.h"
#include "match/curve_domain.h"

namespace tristim {

// How far rounding moves a grey's a and b from their neutral value.
inline constexpr float kGrayRounding = 1e-6F;

// Neither distribution may be empty.

// Takes v, with a share p of the source at or below it, to the reference's value at p.
//
// Give `computed` if the source's values come from float arithmetic. Those closer than its resolution are then ties,
// whose results differ by under a code value: their order is noise, which a jump would magnify and no LUT could repeat.
Polyline matchHistograms(const Distribution& source, const Distribution& reference,
                         const std::optional<CurveDomain>& computed);

// Through `knots` evenly spaced quantiles. A value that several knots share goes to the lowest of their targets, unless
// it is `neutral` and holds a quarter of them.
Polyline matchQuantiles(const Distribution& source, const Distribution& reference, size_t knots,
                        std::optional<float> neutral);

}  // namespace tristim
