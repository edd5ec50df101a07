#pragma once

#include <cstddef>
#include <optional>

#include "core/image.h"

namespace tristim {

// Each compares the colour channels of two images of one size, with white at 1, and gives nothing if no pixel counts.

// 1 − RMSE over the larger range of the two or, with `average`, the larger root mean square; at least 0.
std::optional<double> nrmseSimilarity(const ImageView& a, const ImageView& b, bool average);

// Pearson's correlation, with each channel's mean taken off in each cell.
std::optional<double> correlate(const ImageView& a, const ImageView& b, size_t cellWidth, size_t cellHeight);

std::optional<double> meanSsim(const ImageView& a, const ImageView& b, size_t windowSize);

}  // namespace tristim
