#include "match/least_squares.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <utility>

#include "core/task.h"

namespace tristim {
namespace {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

constexpr int kMostIterations = 60;
constexpr double kProbeStep = 1e-5;
constexpr double kLeastGain = 1e-4;
constexpr double kMostDamping = 1e8;

Vector evaluate(const Residuals& residualsOf, const Parameters& parameters) {
  throwIfCancelled();
  const std::vector<double> residuals = residualsOf(parameters);
  return Vector::Map(residuals.data(), std::ssize(residuals));
}

// Returns the Jacobian, with one column per parameter.
Matrix slopesAt(const Residuals& residualsOf, const Parameters& at, const Vector& residuals, const Parameters& floors) {
  Matrix slopes(residuals.size(), std::ssize(at));
  for (Eigen::Index p = 0; p < slopes.cols(); ++p) {
    Parameters probe = at;
    probe[p] += kProbeStep;
    slopes.col(p) = (evaluate(residualsOf, probe) - residuals) / kProbeStep;
    // A parameter that is pressed against its floor stays there, and must not affect the step of the others.
    if (at[p] <= floors[p] && slopes.col(p).dot(residuals) > 0) slopes.col(p).setZero();
  }
  return slopes;
}

}  // namespace

Parameters minimizeSquares(const Residuals& residualsOf, Parameters start, const Parameters& floors) {
  Parameters best = std::move(start);
  Vector residuals = evaluate(residualsOf, best);
  double damping = 1e-3;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    const Matrix slopes = slopesAt(residualsOf, best, residuals, floors);
    const Matrix normal = slopes.transpose() * slopes;
    const Vector gradient = slopes.transpose() * residuals;
    const double error = residuals.squaredNorm();
    for (;; damping *= 8) {
      if (damping > kMostDamping) return best;
      Matrix damped = normal;
      damped.diagonal().array() += damping * (normal.diagonal().array() + 1e-6);
      const Vector step = damped.ldlt().solve(-gradient);
      if (!step.allFinite()) continue;
      Parameters trial = best;
      for (Eigen::Index p = 0; p < step.size(); ++p) trial[p] = std::max(best[p] + step[p], floors[p]);
      Vector trialResiduals = evaluate(residualsOf, trial);
      if (!(trialResiduals.squaredNorm() < error)) continue;
      best = std::move(trial);
      residuals = std::move(trialResiduals);
      break;
    }
    damping /= 8;
    if (error - residuals.squaredNorm() < kLeastGain * error) break;
  }
  return best;
}

}  // namespace tristim
