#include "match/solvers.h"

#include <Eigen/Eigenvalues>
#include <Eigen/SVD>
#include <cmath>

namespace tristim {
namespace {

using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

constexpr double kLeastVariance = 1e-12;

// Eigenvalues up to `floor` give 0, even for a negative exponent.
RowMajorMatrix power(const RowMajorMatrix& symmetric, double exponent, double floor) {
  const Eigen::SelfAdjointEigenSolver<RowMajorMatrix> eigen(symmetric);
  const Eigen::VectorXd values =
      eigen.eigenvalues().unaryExpr([=](double value) { return value > floor ? std::pow(value, exponent) : 0.0; });
  return eigen.eigenvectors() * values.asDiagonal() * eigen.eigenvectors().transpose();
}

RowMajorMatrix asMatrix(const Matrix3& entries) { return RowMajorMatrix::Map(entries.data(), 3, 3); }

Matrix3 entriesOf(const RowMajorMatrix& matrix) {
  Matrix3 entries;
  RowMajorMatrix::Map(entries.data(), 3, 3) = matrix;
  return entries;
}

}  // namespace

Matrix3 solveMkl(const Matrix3& source, const Matrix3& reference) {
  const RowMajorMatrix root = power(asMatrix(source), 0.5, kLeastVariance);
  const RowMajorMatrix inverseRoot = power(asMatrix(source), -0.5, kLeastVariance);
  return entriesOf(inverseRoot * power(root * asMatrix(reference) * root, 0.5, 0) * inverseRoot);
}

Matrix3 solveMvgd(const Matrix3& source, const Matrix3& cross) {
  return entriesOf(asMatrix(cross) * power(asMatrix(source), -1, kLeastVariance));
}

double wassersteinDistance(const NormalDistribution& a, const NormalDistribution& b) {
  const auto size = static_cast<Eigen::Index>(a.mean.size());
  const RowMajorMatrix rootA = power(RowMajorMatrix::Map(a.covariance.data(), size, size), 0.5, 0);
  const RowMajorMatrix rootB = power(RowMajorMatrix::Map(b.covariance.data(), size, size), 0.5, 0);
  // The paper's traces cancel badly for similar inputs. We compute the equivalent distance between the matrix square
  // roots, after rotating one onto the other.
  const Eigen::JacobiSVD<RowMajorMatrix, Eigen::NoQRPreconditioner> svd(rootB * rootA,
                                                                        Eigen::ComputeFullU | Eigen::ComputeFullV);
  const RowMajorMatrix rotation = svd.matrixU() * svd.matrixV().transpose();
  const double shift = (Eigen::VectorXd::Map(a.mean.data(), size) - Eigen::VectorXd::Map(b.mean.data(), size)).norm();
  return std::hypot(shift, (rootA - rootB * rotation).norm());
}

}  // namespace tristim
