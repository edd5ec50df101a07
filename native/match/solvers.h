#pragma once

#include <array>

namespace tristim {

// Row-major.
using Matrix3 = std::array<double, 9>;

// The linear map that carries one covariance onto another while moving colours least: Pitié and Kokaram, "The linear
// Monge-Kantorovitch linear colour mapping for example-based colour transfer", 2007. An axis along which the source
// does not vary is dropped.
Matrix3 solveMkl(const Matrix3& source, const Matrix3& reference);

}  // namespace tristim
