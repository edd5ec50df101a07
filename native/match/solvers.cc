#include "match/solvers.h"

#include <Eigen/Eigenvalues>
#include <cmath>

namespace tristim {
namespace {

using Matrix = Eigen::Matrix<double, 3, 3, Eigen::RowMajor>;

constexpr double kLeastVariance = 1e-12;

// Eigenvalues up to `floor` count as 0, in negative powers too.
Matrix power(const Matrix& symmetric, double exponent, double floor) {
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> eigen(symmetric);
  const Eigen::Vector3d values =
      eigen.eigenvalues().unaryExpr([=](double value) { return value > floor ? std::pow(value, exponent) : 0.0; });
  return eigen.eigenvectors() * values.asDiagonal() * eigen.eigenvectors().transpose();
}

}  // namespace

Matrix3 solveMkl(const Matrix3& source, const Matrix3& reference) {
  const Matrix root = power(Matrix(source.data()), 0.5, kLeastVariance);
  const Matrix inverseRoot = power(Matrix(source.data()), -0.5, kLeastVariance);
  Matrix3 result;
  Matrix::Map(result.data()) = inverseRoot * power(root * Matrix(reference.data()) * root, 0.5, 0) * inverseRoot;
  return result;
}

}  // namespace tristim
