#include "analysis/graph_cut.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <opencv2/imgproc.hpp>
#include <vector>
// This header needs those above.
#include <opencv2/imgproc/detail/gcgraph.hpp>

#include "core/parallel.h"
#include "kernels/analysis/mixture.h"
#include "kernels/pixels/tile_io.h"

namespace tristim {
namespace {

constexpr int kTileSide = 128;
constexpr int kTileOverlap = 12;
// The outline may move by this many pixels.
constexpr int kBandRadius = 3;
// The weight of smoothness in Rother, Kolmogorov and Blake's paper, and in OpenCV.
constexpr double kGamma = 50;
constexpr int kComponents = 5;
// These are half of the eight neighbours, so that each pair is visited once.
constexpr std::array<std::array<int, 2>, 4> kEarlierNeighbors{{{-1, 0}, {-1, -1}, {0, -1}, {1, -1}}};

// Converts one of OpenCV's models to a mixture over colours with white at 1.
std::vector<Gaussian> mixtureOf(const cv::Mat& model) {
  const auto* weights = model.ptr<double>();
  std::vector<Gaussian> mixture;
  for (ptrdiff_t k = 0; k < kComponents; ++k) {
    const double* mean = weights + kComponents + 3 * k;
    const double* cov = weights + ptrdiff_t{4} * kComponents + 9 * k;
    if (!(weights[k] > 0)) continue;
    // This computes the Cholesky factor and then its inverse.
    const auto root = [](double variance) { return std::sqrt(std::max(variance, 1e-4)); };
    const double a = root(cov[0]), b = cov[3] / a, c = root(cov[4] - b * b);
    const double d = cov[6] / a, e = (cov[7] - d * b) / c, f = root(cov[8] - d * d - e * e);
    const double inverse[6] = {1 / a, -b / (a * c), 1 / c, (b * e - c * d) / (a * c * f), -e / (c * f), 1 / f};
    Gaussian& part = mixture.emplace_back();
    part.log2Peak = static_cast<float>(std::log2(weights[k] / (a * c * f)));
    for (size_t i = 0; i < 3; ++i) part.mean[i] = static_cast<float>(mean[i] / 255);
    for (size_t i = 0; i < 6; ++i)
      part.whitening[i] = static_cast<float>(inverse[i] * 255 * std::sqrt(std::numbers::log2e / 2));
  }
  return mixture;
}

// Returns GrabCut's beta, which is one over twice the mean squared difference between neighbours.
double contrastScale(const cv::Mat& rgb) {
  const cv::Rect whole({}, rgb.size());
  double sum = 0, pairs = 0;
  for (const auto& [dx, dy] : kEarlierNeighbors) {
    const cv::Rect shared = whole & (whole + cv::Point(dx, dy));
    if (shared.empty()) continue;
    sum += cv::norm(rgb(shared), rgb(shared - cv::Point(dx, dy)), cv::NORM_L2SQR);
    pairs += shared.area();
  }
  return sum == 0 ? 0 : pairs / (2 * sum);
}

struct Energy {
  std::vector<Gaussian> foreground, background;
  float beta, gamma;

  explicit Energy(const CutProblem& problem)
      : foreground(mixtureOf(problem.models.foreground)),
        background(mixtureOf(problem.models.background)),
        beta(static_cast<float>(contrastScale(problem.rgb))),
        gamma(static_cast<float>(kGamma / problem.shrink)) {}

  // Returns how much more each pixel's colour costs as background than as foreground.
  cv::Mat1f preferences(const cv::Mat& rgb) const {
    // Clamping to this value changes no cut, because it outweighs all of a pixel's edges. It keeps the floats precise.
    const float decisive = 9 * gamma;
    cv::Mat1f result(rgb.size());
    float ratios[Tile::kCapacity];
    const auto width = static_cast<size_t>(rgb.cols);
    for (int y = 0; y < rgb.rows; ++y) {
      forEachTile({rgb.ptr(y), width, 1, 3, Depth::kUint8}, 0, width, [&](const Tile& tile, size_t x) {
        logLikelihoodRatio(tile, foreground, background, ratios);
        std::transform(ratios, ratios + tile.count, result[y] + x,
                       [=](float ratio) { return std::clamp(ratio, -decisive, decisive); });
      });
    }
    return result;
  }

  float bond(const cv::Vec3b& a, const cv::Vec3b& b, bool isDiagonal) const {
    const cv::Vec3i step = cv::Vec3i(a) - cv::Vec3i(b);
    return (isDiagonal ? gamma / std::numbers::sqrt2_v<float> : gamma) *
           std::exp(-beta * static_cast<float>(step.dot(step)));
  }
};

// Returns the best labels for the `open` pixels, with the others fixed at the guess.
cv::Mat1b cutOpenPixels(const cv::Mat3b& rgb, const cv::Mat1b& guess, const cv::Mat1b& open, cv::Mat1f& preferences,
                        const Energy& energy) {
  const int count = cv::countNonZero(open);
  cv::detail::GCGraph<float> graph(static_cast<unsigned>(count), 8 * static_cast<unsigned>(count));
  cv::Mat1i vertices(rgb.size());
  bool hasEdges = false;
  for (int y = 0; y < rgb.rows; ++y) {
    for (int x = 0; x < rgb.cols; ++x) {
      const cv::Point here(x, y);
      if (open(here) != 0) vertices(here) = graph.addVtx();
      for (const auto& [dx, dy] : kEarlierNeighbors) {
        const cv::Point there(x + dx, y + dy);
        if (there.x < 0 || there.x >= rgb.cols || there.y < 0 || (open(here) | open(there)) == 0) continue;
        const float bond = energy.bond(rgb(here), rgb(there), dx != 0 && dy != 0);
        if (open(here) == open(there)) {
          graph.addEdges(vertices(here), vertices(there), bond, bond);
          hasEdges = true;
        } else {
          const auto [free, held] = open(here) != 0 ? std::pair(here, there) : std::pair(there, here);
          preferences(free) += guess(held) != 0 ? bond : -bond;
        }
      }
    }
  }
  cv::Mat1b labels = guess.clone();
  if (!hasEdges) return labels;
  std::vector<cv::Point> points;
  cv::findNonZero(open, points);
  for (const cv::Point& point : points)
    graph.addTermWeights(vertices(point), std::max(preferences(point), 0.F), std::max(-preferences(point), 0.F));
  graph.maxFlow();
  for (const cv::Point& point : points) labels(point) = graph.inSourceSegment(vertices(point)) ? 255 : 0;
  return labels;
}

}  // namespace

cv::Mat cutWhole(const CutProblem& problem) {
  const Energy energy(problem);
  cv::Mat1f preferences = energy.preferences(problem.rgb);
  return cutOpenPixels(problem.rgb, problem.allowed, problem.allowed, preferences, energy);
}

cv::Mat refineCut(const CutProblem& problem, const cv::Mat& guess, bool findsIslands) {
  const Energy energy(problem);
  const cv::Mat& rgb = problem.rgb;
  const cv::Mat& allowed = problem.allowed;
  const cv::Mat square = cv::Mat::ones(2 * kBandRadius + 1, 2 * kBandRadius + 1, CV_8U);
  cv::Mat band;
  cv::morphologyEx(guess, band, cv::MORPH_GRADIENT, square);
  band &= allowed;

  cv::Mat result = guess.clone();
  const cv::Rect whole({}, rgb.size());
  const size_t across = chunkCount(static_cast<size_t>(rgb.cols), kTileSide);
  parallelFor(across * chunkCount(static_cast<size_t>(rgb.rows), kTileSide), 1, [&](const Chunk& chunk) {
    const cv::Rect own = whole & cv::Rect(static_cast<int>(chunk.index % across) * kTileSide,
                                          static_cast<int>(chunk.index / across) * kTileSide, kTileSide, kTileSide);
    if (cv::countNonZero(findsIslands ? allowed(own) : band(own)) == 0) return;
    const cv::Rect seen =
        whole & (own - cv::Point(kTileOverlap, kTileOverlap) + cv::Size(2 * kTileOverlap, 2 * kTileOverlap));
    cv::Mat1f preferences = energy.preferences(rgb(seen));
    cv::Mat open = band(seen).clone();
    if (findsIslands) {
      cv::Mat doubted = (preferences > 0) != guess(seen);
      cv::dilate(doubted, doubted, cv::Mat());
      open |= doubted & allowed(seen);
    }
    cutOpenPixels(rgb(seen), guess(seen), open, preferences, energy)(own - seen.tl()).copyTo(result(own));
  });
  return result;
}

}  // namespace tristim
