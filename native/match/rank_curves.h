#pragma once

#include <cstddef>

#include "kernels/polyline.h"
#include "match/population.h"

namespace tristim {

// Neither distribution may be empty.

// Takes v, with a share p of the source at or below it, to the reference's value at p.
Polyline matchHistograms(const Distribution& source, const Distribution& reference);

// Through `knots` evenly spaced quantiles. A value that several knots share goes to the lowest of their targets.
Polyline matchQuantiles(const Distribution& source, const Distribution& reference, size_t knots);

}  // namespace tristim
