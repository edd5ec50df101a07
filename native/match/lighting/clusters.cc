#include "match/lighting/clusters.h"

#include <algorithm>
#include <opencv2/core.hpp>
#include <optional>
#include <set>

#include "core/task.h"

namespace tristim {
namespace {

// With more groups than this, runs differ little and each is slow, so k is found by bisection and tried fewer times.
constexpr size_t kFewGroups = 24;

double squaredDistance(std::span<const float> a, const float* b) {
  return cv::normL2Sqr<float, double>(a.data(), b, static_cast<int>(a.size()));
}

size_t distinctRows(const FeatureRows& rows) {
  std::set<std::vector<float>> seen;
  for (size_t i = 0; i < rows.count(); ++i) seen.emplace(rows[i].begin(), rows[i].end());
  return seen.size();
}

struct Clusters {
  Grouping labels;
  double farthestSquared = 0;
};

Clusters runKmeans(const FeatureRows& rows, size_t k) {
  const cv::Mat data(static_cast<int>(rows.count()), static_cast<int>(rows.dimensions), CV_32F,
                     const_cast<float*>(rows.values.data()));
  const cv::TermCriteria limit(cv::TermCriteria::COUNT | cv::TermCriteria::EPS, 100, 1e-4);
  Clusters best;
  double leastError = INFINITY;
  for (int attempt = 1; attempt <= (k <= kFewGroups ? 10 : 2); ++attempt) {
    throwIfCancelled();
    cv::theRNG() = cv::RNG(0x9E3779B97F4A7C15ULL * attempt);
    Clusters run;
    cv::Mat centers;
    const double error = cv::kmeans(data, static_cast<int>(k), run.labels, limit, 1, cv::KMEANS_PP_CENTERS, centers);
    if (!best.labels.empty() && error >= leastError) continue;
    for (size_t i = 0; i < rows.count(); ++i)
      run.farthestSquared = std::max(run.farthestSquared, squaredDistance(rows[i], centers.ptr<float>(run.labels[i])));
    best = std::move(run);
    leastError = error;
  }
  return best;
}

// Returns a lower bound on the number of groups. Rows more than a diameter apart cannot share one.
size_t leastGroups(const FeatureRows& rows, double radius) {
  std::vector<const float*> apart;
  for (size_t i = 0; i < rows.count(); ++i) {
    throwIfCancelled();
    const auto isNear = [&](const float* other) { return squaredDistance(rows[i], other) <= 4 * radius * radius; };
    if (std::ranges::none_of(apart, isNear)) apart.push_back(rows[i].data());
  }
  return apart.size();
}

}  // namespace

Grouping groupByCount(const FeatureRows& rows, size_t k) {
  return k == 1 || rows.count() == 1 ? Grouping(rows.count()) : runKmeans(rows, std::min(k, distinctRows(rows))).labels;
}

Grouping groupByRadius(const FeatureRows& rows, double radius) {
  const size_t most = distinctRows(rows);
  if (most == 1) return Grouping(rows.count());
  const auto attempt = [&](size_t k) -> std::optional<Grouping> {
    Clusters clusters = runKmeans(rows, k);
    if (k < most && clusters.farthestSquared > radius * radius) return {};
    return std::move(clusters.labels);
  };

  size_t enough = leastGroups(rows, radius);
  size_t tooFew = enough - 1;
  std::optional<Grouping> best = attempt(enough);
  for (size_t stride = 1; !best; best = attempt(enough)) {
    tooFew = enough;
    if (enough >= kFewGroups) stride = std::max(2 * stride, enough / 8);
    enough = std::min(enough + stride, most);
  }
  while (enough - tooFew > 1) {
    const size_t middle = (tooFew + enough) / 2;
    auto labels = attempt(middle);
    (labels ? enough : tooFew) = middle;
    if (labels) best = std::move(labels);
  }
  return std::move(best).value_or(Grouping());
}

}  // namespace tristim
