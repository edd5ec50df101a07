#include "analysis/kmeans.h"

#include <algorithm>
#include <bit>
#include <iterator>
#include <limits>
#include <random>

#include "analysis/splits.h"
#include "core/parallel.h"
#include "core/task.h"
#include "kernels/analysis/nearest.h"

namespace tristim {
namespace {

// This many distances take about a tenth of a millisecond. A smaller chunk is not worth a second thread.
constexpr size_t kDistancesPerChunk = 400000;

constexpr size_t kSwapsAtOnce = 2;

size_t padded(size_t count) { return chunkCount(count, Tile::kPadding) * Tile::kPadding; }

// The points, laid out for the kernel.
class Cloud {
 public:
  explicit Cloud(std::span<const WeightedColor> points) : points_(points) {
    for (size_t c = 0; c < 3; ++c) {
      axes_[c].resize(padded(points.size()));
      for (size_t i = 0; i < points.size(); ++i) axes_[c][i] = static_cast<float>(points[i].color[c]);
    }
  }

  size_t size() const { return points_.size(); }
  const WeightedColor& operator[](size_t index) const { return points_[index]; }

  void findNearest(std::span<const Color> centers, std::vector<int32_t>& indices, std::vector<float>& distances) const {
    std::vector<Center> narrow;
    for (const auto& [x, y, z] : centers)
      narrow.push_back({static_cast<float>(x), static_cast<float>(y), static_cast<float>(z)});
    indices.resize(padded(size()));
    distances.resize(padded(size()));
    const ProgressStage silent(0, 0);
    parallelFor(indices.size(), padded(kDistancesPerChunk / centers.size() + 1), [&](const Chunk& chunk) {
      const Axes from{&axes_[0][chunk.begin], &axes_[1][chunk.begin], &axes_[2][chunk.begin]};
      tristim::findNearest(from, chunk.end - chunk.begin, narrow, &indices[chunk.begin], &distances[chunk.begin]);
    });
  }

 private:
  std::span<const WeightedColor> points_;
  std::array<std::vector<float>, 3> axes_;
};

// This is Arthur and Vassilvitskii's k-means++. Each point's chance of becoming the next centre is proportional to its
// squared error.
void drawCenters(const Cloud& cloud, std::vector<Color>& centers, size_t count, std::mt19937_64& random) {
  std::vector<int32_t> unused;
  std::vector<float> toLast(cloud.size(), 1), toAny(cloud.size());
  std::vector<double> running(cloud.size());
  for (size_t measured = 0; centers.size() < count; measured = centers.size() - 1) {
    if (!centers.empty()) cloud.findNearest(std::span(centers).subspan(measured), unused, toLast);
    double total = 0;
    for (size_t i = 0; i < cloud.size(); ++i) {
      toAny[i] = measured == 0 ? toLast[i] : std::min(toAny[i], toLast[i]);
      running[i] = total += cloud[i].weight * toAny[i];
    }
    const double draw = std::ldexp(static_cast<double>(random() >> 11), -53) * total;
    centers.push_back(
        cloud[static_cast<size_t>(std::upper_bound(running.begin(), running.end() - 1, draw) - running.begin())].color);
  }
}

class Attempt {
 public:
  Attempt(const Cloud& cloud, std::vector<Color> centers)
      : cloud_(cloud), centers_(std::move(centers)), masses_(centers_.size()) {}

  void iterate(const KmeansOptions& options) {
    for (size_t round = 0; round < options.maxIterations; ++round) {
      assignToAll({});
      if (moveCenters() <= options.epsilon) break;
    }
  }

  void snap(const std::function<Color(const Color&)>& snap) {
    for (Color& center : centers_) center = snap(center);
    assignToAll(snap);
  }

  // Returns the squared error about the current centres.
  double inertia() const {
    double total = 0;
    for (size_t i = 0; i < cloud_.size(); ++i)
      total += cloud_[i].weight * squaredDistance(cloud_[i].color, centers_[static_cast<size_t>(owners_[i])]);
    return total;
  }

  std::vector<WeightedColor> clusters() const {
    std::vector<WeightedColor> clusters;
    for (size_t k = 0; k < centers_.size(); ++k) {
      if (masses_[k].weight > 0) clusters.push_back({centers_[k], masses_[k].weight});
    }
    return clusters;
  }

 private:
  static double squaredDistance(const Color& a, const Color& b) {
    return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) + (a[2] - b[2]) * (a[2] - b[2]);
  }

  // After the first round few points change cluster, so the totals are updated only for those.
  void assign() {
    cloud_.findNearest(centers_, nearest_, distances_);
    const bool isFirst = owners_.empty();
    for (size_t block = 0; block < cloud_.size(); block += 64) {
      const size_t size = std::min<size_t>(64, cloud_.size() - block);
      uint64_t moved = isFirst ? ~uint64_t{0} >> (64 - size) : findDifferences(&nearest_[block], &owners_[block], size);
      for (; moved != 0; moved &= moved - 1) {
        const size_t i = block + static_cast<size_t>(std::countr_zero(moved));
        const auto& [color, weight] = cloud_[i];
        masses_[static_cast<size_t>(nearest_[i])].add(color, weight);
        if (!isFirst) masses_[static_cast<size_t>(owners_[i])].add(color, -weight);
      }
    }
    owners_.swap(nearest_);
  }

  // The centre of an empty cluster is moved to the point with the largest weighted error.
  void assignToAll(const std::function<Color(const Color&)>& snap) {
    assign();
    for (size_t k = 0; k < centers_.size(); ++k) {
      if (masses_[k].weight > 0) continue;
      size_t worst = 0;
      for (size_t i = 1; i < cloud_.size(); ++i) {
        if (cloud_[i].weight * distances_[i] > cloud_[worst].weight * distances_[worst]) worst = i;
      }
      centers_[k] = snap ? snap(cloud_[worst].color) : cloud_[worst].color;
      masses_[k] = {};
      assign();
    }
  }

  // Returns the longest move.
  double moveCenters() {
    double longest = 0;
    for (size_t k = 0; k < centers_.size(); ++k) {
      if (masses_[k].weight == 0) continue;
      longest = std::max(longest, squaredDistance(masses_[k].mean(), centers_[k]));
      centers_[k] = masses_[k].mean();
    }
    return std::sqrt(longest);
  }

  const Cloud& cloud_;
  std::vector<Color> centers_;
  std::vector<Mass> masses_;
  std::vector<int32_t> owners_, nearest_;
  std::vector<float> distances_;
};

}  // namespace

void sortByFallingWeight(std::vector<WeightedColor>& colors) {
  std::ranges::sort(colors, [](const WeightedColor& a, const WeightedColor& b) {
    return a.weight != b.weight ? a.weight > b.weight : a.color < b.color;
  });
}

std::vector<WeightedColor> kmeans(std::span<const WeightedColor> points, const KmeansOptions& options) {
  if (points.empty()) return {};
  const Cloud cloud(points);
  const size_t count = std::min(options.clusters, points.size());
  std::vector<WeightedColor> best = options.start;
  double leastInertia = std::numeric_limits<double>::infinity();

  // Runs the attempts [first, first + size), each of which may build on the best of those before `first`.
  const auto runBatch = [&](size_t first, size_t size) {
    std::vector<std::pair<double, std::vector<WeightedColor>>> results(size);
    parallelFor(size, 1, [&](const Chunk& chunk) {
      std::mt19937_64 random(options.seed << 20 ^ (first + chunk.index));
      std::vector<Color> centers;
      if (first > 0 || chunk.index == 0)
        std::ranges::transform(best, std::back_inserter(centers), &WeightedColor::color);
      if (first > 0)
        centers.erase(centers.begin() + static_cast<ptrdiff_t>(random() % centers.size()));
      else if (chunk.index == 0 && centers.empty())
        centers = splitIntoGroups(points, count);
      drawCenters(cloud, centers, count, random);
      Attempt attempt(cloud, std::move(centers));
      attempt.iterate(options);
      if (options.snap) attempt.snap(options.snap);
      results[chunk.index] = {attempt.inertia(), attempt.clusters()};
    });
    for (auto& [inertia, clusters] : results) {
      if (!(inertia < leastInertia)) continue;
      leastInertia = inertia;
      best = std::move(clusters);
    }
  };

  const size_t attempts = count == 1 ? 1 : options.attempts;
  runBatch(0, attempts);
  const ProgressStage silent(0, 0);
  for (size_t done = 0; done < options.swaps && best.size() > 1; done += kSwapsAtOnce)
    runBatch(attempts + done, kSwapsAtOnce);
  sortByFallingWeight(best);
  return best;
}

}  // namespace tristim
