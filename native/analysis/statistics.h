#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "analysis/pixels.h"

namespace tristim {

// Each colour is returned with the number of pixels that it came from. That is 0 if no pixel is selected and finite.
WeightedColor meanColor(const Selection& selection);
// Takes the median of each channel separately. An even count gives the mean of the two middle values.
WeightedColor medianColor(const Selection& selection);
// Returns the mean of the fullest of 32×32×32 bins. A tie goes to the lowest bin.
WeightedColor dominantColor(const Selection& selection);

// For each channel, the lower edge and the population of its fullest bin.
struct Mode {
  Color color{};
  Color counts{};
};
Mode modeColor(const Selection& selection, double binSize);

// Counts each code value, with one table per channel. Floats are clipped to 16-bit codes, and NaN is left out.
std::vector<uint32_t> countCodes(const Selection& selection);
// Counts values in equal bins from black to white, with one table per channel.
std::vector<uint32_t> histogram(const Selection& selection, size_t bins);

}  // namespace tristim
