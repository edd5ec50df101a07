#include <algorithm>

#include "binding/exports.h"
#include "match/solvers.h"
#include "match/statistics.h"

namespace tristim {
namespace {

Matrix3 matrixOf(const Args& args, std::string_view name) {
  Matrix3 matrix;
  std::copy_n(args.numbers(name, matrix.size()).begin(), matrix.size(), matrix.begin());
  return matrix;
}

const Export measureMomentsJob{
    Export::kJob, "measureMoments", [](const Args& args) {
      const Moments moments = measureMoments(Selection(args, "image", "mask"));
      Matrix3 covariance;
      for (size_t i = 0; i < covariance.size(); ++i)
        covariance[i] = moments.scatter[i / 3][i % 3] / std::max(moments.count - 1, 1.0);
      return Value::record(
          {{"count", moments.count}, {"mean", Value::list(moments.mean)}, {"covariance", Value::list(covariance)}});
    }};

const Export solveMklCall{Export::kCall, "solveMkl", [](const Args& args) {
                            return Value::list(solveMkl(matrixOf(args, "source"), matrixOf(args, "reference")));
                          }};

}  // namespace
}  // namespace tristim
