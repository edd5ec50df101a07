#include "match/lighting/mixtures.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/parallel.h"
#include "core/task.h"

namespace tristim {
namespace {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

constexpr size_t kMostGroups = 32;
// The search ends once this many extra groups have brought no improvement.
constexpr size_t kPatience = 4;
constexpr int kMostIterations = 50;
// EM stops when the log-likelihood gains less than this, which is far below the BIC cost of a parameter.
constexpr double kConverged = 0.05;

// Several covariance models are tried. A few photographs cannot support full covariances, and many may not fit spheres.
struct Family {
  enum Shape : uint8_t { kSphere, kDiagonal, kFull } shape;
  bool shared;

  double parameters(double groups, double dimensions) const {
    double covariance = dimensions * (dimensions + 1) / 2;
    if (shape == kSphere) covariance = 1;
    if (shape == kDiagonal) covariance = dimensions;
    return groups - 1 + groups * dimensions + (shared ? 1 : groups) * covariance;
  }
};

constexpr std::array<Family, 5> kFamilies{{{Family::kSphere, true},
                                           {Family::kSphere, false},
                                           {Family::kDiagonal, false},
                                           {Family::kFull, true},
                                           {Family::kFull, false}}};

// Returns the log density of each row of `centered`.
Vector logDensities(const Matrix& centered, const Matrix& covariance, Family::Shape shape, double leastVariance) {
  Vector variances = covariance.diagonal();
  Matrix along = centered;
  if (shape == Family::kSphere) variances.setConstant(variances.mean());
  if (shape == Family::kFull) {
    const Eigen::SelfAdjointEigenSolver<Matrix> eigen(covariance);
    variances = eigen.eigenvalues();
    along = centered * eigen.eigenvectors();
  }
  variances = variances.cwiseMax(leastVariance);
  const double constant = (2 * std::numbers::pi * variances).array().log().sum();
  return -0.5 * ((along.cwiseAbs2() * variances.cwiseInverse()).array() + constant);
}

// Runs one round of EM. It fits the groups to `membership`, updates `membership`, and returns the log-likelihood.
double improve(const Matrix& data, Family family, double leastVariance, Matrix& membership) {
  const auto count = static_cast<double>(data.rows());
  const Vector sizes = membership.colwise().sum().transpose().cwiseMax(1e-9);
  const Matrix means = sizes.cwiseInverse().asDiagonal() * (membership.transpose() * data);
  const auto centered = [&](Eigen::Index group) -> Matrix { return data.rowwise() - means.row(group); };

  std::vector<Matrix> covariances;
  Matrix pooled = Matrix::Zero(data.cols(), data.cols());
  for (Eigen::Index group = 0; group < sizes.size(); ++group) {
    const Matrix weighted = membership.col(group).cwiseSqrt().asDiagonal() * centered(group);
    const Matrix scatter = family.shape == Family::kFull ? Matrix(weighted.transpose() * weighted)
                                                         : Matrix(weighted.colwise().squaredNorm().asDiagonal());
    covariances.emplace_back(scatter / sizes[group]);
    pooled += scatter / count;
  }
  for (Eigen::Index group = 0; group < sizes.size(); ++group) {
    const Matrix& covariance = family.shared ? pooled : covariances[group];
    membership.col(group) =
        logDensities(centered(group), covariance, family.shape, leastVariance).array() + std::log(sizes[group] / count);
  }
  const Vector peaks = membership.rowwise().maxCoeff();
  // The floor keeps subnormal numbers, which are slow, out of the next round.
  membership = (membership.colwise() - peaks).cwiseMax(-100).array().exp();
  const Vector totals = membership.rowwise().sum();
  membership = totals.cwiseInverse().asDiagonal() * membership;
  return peaks.sum() + totals.array().log().sum();
}

struct Mixture {
  double bic = INFINITY;
  Grouping labels;
};

Mixture fitMixture(const Matrix& data, Grouping labels, Family family, double leastVariance) {
  const int groups = std::ranges::max(labels) + 1;
  Matrix membership = Matrix::Zero(data.rows(), groups);
  for (Eigen::Index row = 0; row < data.rows(); ++row) membership(row, labels[row]) = 1;
  double likelihood = -INFINITY;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    throwIfCancelled();
    const double before = std::exchange(likelihood, improve(data, family, leastVariance, membership));
    if (likelihood - before < kConverged) break;
  }
  for (Eigen::Index row = 0; row < data.rows(); ++row) membership.row(row).maxCoeff(&labels[row]);
  const double parameters = family.parameters(groups, static_cast<double>(data.cols()));
  return {parameters * std::log(static_cast<double>(data.rows())) - 2 * likelihood, std::move(labels)};
}

}  // namespace

Grouping groupByBic(const FeatureRows& rows, double leastDeviation) {
  const ProgressStage silent(0, 0);
  const auto count = static_cast<Eigen::Index>(rows.count());
  const Matrix data = Eigen::MatrixXf::Map(rows.values.data(), static_cast<Eigen::Index>(rows.dimensions), count)
                          .transpose()
                          .cast<double>();
  Mixture best{.labels = Grouping(rows.count())};
  for (size_t k = 1, bestK = 1; k <= std::min({rows.count(), kMostGroups, bestK + kPatience}); ++k) {
    const Grouping start = groupByCount(rows, k);
    std::array<Mixture, kFamilies.size()> mixtures;
    parallelFor(kFamilies.size(), 1, [&](const Chunk& one) {
      mixtures[one.index] = fitMixture(data, start, kFamilies[one.index], leastDeviation * leastDeviation);
    });
    for (Mixture& mixture : mixtures) {
      if (!(mixture.bic < best.bic)) continue;
      best = std::move(mixture);
      bestK = k;
    }
  }
  return best.labels;
}

}  // namespace tristim
