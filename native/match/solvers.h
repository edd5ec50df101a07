#pragma once

#include <array>
#include <vector>

namespace tristim {

// The matrix is row-major.
using Matrix3 = std::array<double, 9>;

// Returns the linear map that takes one covariance to another while moving colours least (Pitié and Kokaram, "The
// linear Monge-Kantorovitch linear colour mapping for example-based colour transfer", 2007). An axis along which the
// source does not vary is dropped.
Matrix3 solveMkl(const Matrix3& source, const Matrix3& reference);

// Returns the least-squares map between paired pixels. The analytical solver of Hahne and Aggoun, "PlenoptiCam v1.0: a
// light-field imaging framework", 2021, reduces to this. `cross` is the covariance of the reference (rows) with the
// source.
Matrix3 solveMvgd(const Matrix3& source, const Matrix3& cross);

struct NormalDistribution {
  std::vector<double> mean;
  std::vector<double> covariance;
};

// Follows Dowson and Landau, "The Fréchet distance between multivariate normal distributions", 1982. Both distributions
// must have the same number of dimensions.
double wassersteinDistance(const NormalDistribution& a, const NormalDistribution& b);

}  // namespace tristim
