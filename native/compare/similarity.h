#pragma once

#include <cstddef>
#include <optional>

#include "core/image.h"

namespace tristim {

// These compare the colour channels of two images of the same size, with white at 1. They return nothing if no pixel
// counts.

// Returns 1 − RMSE / d, and at least 0. The divisor d is the larger of the two images' ranges or, with `average`, the
// larger root mean square.
std::optional<double> nrmseSimilarity(const ImageView& a, const ImageView& b, bool average);

// Returns Pearson's correlation, after subtracting each channel's mean in each cell.
std::optional<double> correlate(const ImageView& a, const ImageView& b, size_t cellWidth, size_t cellHeight);

std::optional<double> meanSsim(const ImageView& a, const ImageView& b, size_t windowSize);

}  // namespace tristim
