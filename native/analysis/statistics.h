#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "analysis/pixels.h"

namespace tristim {

// Each colour here comes with the number of pixels behind it, which is 0 if none is selected and finite.
WeightedColor meanColor(const Selection& selection);
// Channel by channel. An even count gives the mean of the two middle values.
WeightedColor medianColor(const Selection& selection);
// The mean of the fullest of 32×32×32 bins, the lowest on a tie.
WeightedColor dominantColor(const Selection& selection);

// For each channel, the lower edge and the population of its fullest bin.
struct Mode {
  Color color{};
  Color counts{};
};
Mode modeColor(const Selection& selection, double binSize);

// How often each code value occurs, channel after channel. Floats are clipped to 16-bit codes, and NaN is left out.
std::vector<uint32_t> countCodes(const Selection& selection);
// Equal bins from black to white, channel after channel.
std::vector<uint32_t> histogram(const Selection& selection, size_t bins);

}  // namespace tristim
