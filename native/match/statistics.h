#pragma once

#include "core/selection.h"
#include "kernels/moments.h"

namespace tristim {

// Of the selected pixels' RGB, with white at 1.
Moments measureMoments(const Selection& selection);

}  // namespace tristim
