#pragma once

#include <functional>
#include <vector>

namespace tristim {

using Parameters = std::vector<double>;
// The function must return the same number of residuals on every call.
using Residuals = std::function<std::vector<double>(const Parameters&)>;

// Returns the parameters near `start` with the least sum of squared residuals, each at or above its entry in `floors`.
// See Marquardt, "An algorithm for least-squares estimation of nonlinear parameters", 1963.
Parameters minimizeSquares(const Residuals& residualsOf, Parameters start, const Parameters& floors);

}  // namespace tristim
