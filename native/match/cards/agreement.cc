#include "match/cards/agreement.h"

#include <Eigen/Cholesky>
#include <algorithm>

namespace tristim {
namespace {

// A patch is explained if it is within this of its prediction, as an RMS over the channels on the chart's own scale.
constexpr double kTolerance = 0.12;
// A channel with less contrast than this share of the strongest, such as blue by candlelight, counts for less.
constexpr double kWeakChannel = 0.4;
constexpr double kLeastContrast = 0.03;
// A chart needs the equivalent of this many perfectly explained patches, and this share of those that can be judged.
constexpr double kLeastExplained = 10;
constexpr double kLeastExplainedShare = 0.5;
constexpr double kLeastExplainedByLine = 7.5;
constexpr int kRounds = 4;

// A channel is predicted from a constant, its expected value, that value's square, the two other channels, and the
// patch's position, both as an offset and as a gain. All but the first two terms are regularised.
constexpr int kTerms = 9;
using Terms = Eigen::Matrix<double, kTerms, 1>;
constexpr std::array<double, kTerms> kTermRestraints{1e-6, 1e-6, 0.02, 0.15, 0.15, 0.3, 0.3, 0.1, 0.1};

Terms termsOf(const Rgb& expected, size_t patch, size_t c) {
  const size_t row = patch / kChartColumns;
  const double x = (static_cast<double>(patch % kChartColumns) - 2.5) / 5;
  const double y = (static_cast<double>(row) - 1.5) / 5;
  const double own = expected[c] - 0.5;
  const double second = expected[(c + 1) % 3] - expected[c];
  const double third = expected[(c + 2) % 3] - expected[c];
  return Terms{1, own, own * own, second, third, x, y, x * own, y * own};
}

using Model = std::array<Terms, 3>;
using PerPatch = std::array<double, kChartPatches>;

double contrastOf(const Model& model) { return std::max({model[0][1], model[1][1], model[2][1]}); }

double weightOf(double miss) { return std::max(1 - miss * miss / (kTolerance * kTolerance), 0.0); }

// Returns the factors that convert each channel's errors to the chart's own scale.
Rgb scalesOf(const Rgb& gain) {
  const double least = kWeakChannel * std::max(std::ranges::max(gain), kLeastContrast);
  return {1 / std::max(gain[0], least), 1 / std::max(gain[1], least), 1 / std::max(gain[2], least)};
}

struct Visible {
  size_t index;
  Rgb color;
  // The bounds of each channel's error. A clipped value is explained by any prediction beyond it.
  Rgb least{-INFINITY, -INFINITY, -INFINITY};
  Rgb most{INFINITY, INFINITY, INFINITY};
  // A blown-out or black patch would fit too many predictions, so it counts for less.
  double evidence = 0.4;

  double limited(double error, size_t c) const { return std::min(std::max(error, least[c]), most[c]); }

  double meanSquare(const Rgb& errors, const Rgb& scales) const {
    double sum = 0;
    for (size_t c = 0; c < 3; ++c) sum += std::pow(limited(errors[c], c) * scales[c], 2);
    return sum * (1.0 / 3);
  }
};

class Comparison {
 public:
  Comparison(const SeenColors& seen, const ChartColors& expected) : expected_(expected) {
    // Published cyan is outside sRGB, and no picture shows its negative red.
    for (Rgb& color : expected_) color[0] = std::max(color[0], 0.0);
    visible_.reserve(kChartPatches);
    for (size_t i = 0; i < kChartPatches; ++i) {
      if (const auto& color = seen[i]) visible_.push_back({i, *color});
    }
    for (size_t c = 0; c < 3; ++c) {
      // A picture may have been clipped below white, so the highest value that it shows is taken as its limit.
      for (const Visible& patch : visible_) top_[c] = std::max(top_[c], patch.color[c]);
      for (Visible& patch : visible_) {
        if (patch.color[c] > 0.98 * top_[c]) patch.most[c] = 0;
        if (patch.color[c] < 0.01) patch.least[c] = 0;
        if (patch.least[c] != 0 && patch.most[c] != 0) patch.evidence = 1;
      }
    }
  }

  // Fits each channel's gain and offset to every pair of a light and a dark patch, and returns the fit that explains
  // the most.
  std::optional<Model> bestLine() const {
    std::optional<Model> best;
    double most = kLeastExplainedByLine;
    for (const Visible& light : visible_) {
      for (const Visible& dark : visible_) {
        const auto stepIn = [&](size_t c) { return expected_[light.index][c] - expected_[dark.index][c]; };
        if (std::min({stepIn(0), stepIn(1), stepIn(2)}) < 0.14) continue;
        Rgb gain, middle;
        for (size_t c = 0; c < 3; ++c) {
          gain[c] = std::max((light.color[c] - dark.color[c]) / stepIn(c), 0.0);
          middle[c] = dark.color[c] + gain[c] * (0.5 - expected_[dark.index][c]);
        }
        if (std::ranges::max(gain) < kLeastContrast) continue;
        const double explained = explainedByLine(gain, middle);
        if (explained <= most) continue;
        most = explained;
        best.emplace();
        for (size_t c = 0; c < 3; ++c) (*best)[c] = Terms{middle[c], gain[c], 0, 0, 0, 0, 0, 0, 0};
      }
    }
    return best;
  }

  // `room` multiplies the tolerance.
  Model refit(const Model& model, double room) const {
    const PerPatch misses = missesOf(model);
    Model fitted;
    for (size_t c = 0; c < 3; ++c) {
      Eigen::Matrix<double, kTerms, kTerms> normal = Terms::Map(kTermRestraints.data()).asDiagonal();
      Terms right = Terms::Zero();
      for (const Visible& patch : visible_) {
        const double weight = weightOf(misses[patch.index] / room);
        const Terms terms = termsOf(expected_[patch.index], patch.index, c);
        const double error = model[c].dot(terms) - patch.color[c];
        if (weight == 0 || patch.limited(error, c) != error) continue;
        normal.noalias() += (weight * terms).lazyProduct(terms.transpose());
        right += weight * patch.color[c] * terms;
      }
      fitted[c] = normal.llt().solve(right);
    }
    return fitted;
  }

  PerPatch missesOf(const Model& model) const {
    PerPatch misses{};
    const Rgb scales = scalesOf({model[0][1], model[1][1], model[2][1]});
    for (const Visible& patch : visible_) {
      Rgb errors;
      for (size_t c = 0; c < 3; ++c)
        errors[c] = model[c].dot(termsOf(expected_[patch.index], patch.index, c)) - patch.color[c];
      misses[patch.index] = std::sqrt(patch.meanSquare(errors, scales));
    }
    return misses;
  }

  double explainedBy(const PerPatch& misses) const {
    double sum = 0;
    for (const Visible& patch : visible_) sum += patch.evidence * weightOf(misses[patch.index]);
    return sum;
  }

  // Grey tiles can match a chart's light and dark by chance. So this also checks red against green, which shows under
  // any light that has colour.
  bool showsColor(const Model& model, const PerPatch& misses) const {
    const double red = model[0][1];
    const double green = model[1][1];
    if (std::min(red, green) < 0.15 * contrastOf(model)) return false;
    double n = 0, a = 0, b = 0, aa = 0, ab = 0, bb = 0;
    for (const Visible& patch : visible_) {
      const size_t i = patch.index;
      const double weight = weightOf(misses[i]);
      const double ours = patch.color[0] / red - patch.color[1] / green;
      const double theirs =
          std::min(expected_[i][0], ceilingOf(model, 0)) - std::min(expected_[i][1], ceilingOf(model, 1));
      n += weight;
      a += weight * ours;
      b += weight * theirs;
      aa += weight * ours * ours;
      ab += weight * ours * theirs;
      bb += weight * theirs * theirs;
    }
    const double covariance = ab - a * b / n;
    const double spread = bb - b * b / n;
    return covariance > 0.2 * spread && covariance > 0.7 * std::sqrt((aa - a * a / n) * spread);
  }

 private:
  // Returns the expected value at which a channel starts to clip.
  double ceilingOf(const Model& model, size_t c) const { return 0.5 + (top_[c] - model[c][0]) / model[c][1]; }

  double explainedByLine(const Rgb& gain, const Rgb& middle) const {
    // A line is a rough model, so it gets a wider tolerance.
    constexpr double kRoom = 1.5 * kTolerance;
    const Rgb scales = scalesOf(gain);
    double sum = 0;
    for (const Visible& patch : visible_) {
      Rgb errors;
      for (size_t c = 0; c < 3; ++c)
        errors[c] = middle[c] + gain[c] * (expected_[patch.index][c] - 0.5) - patch.color[c];
      sum += patch.evidence * std::max(1 - patch.meanSquare(errors, scales) * (1 / (kRoom * kRoom)), 0.0);
    }
    return sum;
  }

  ChartColors expected_;
  std::vector<Visible> visible_;
  Rgb top_{};
};

}  // namespace

double compareSteps(const SeenColors& seen, const ChartColors& expected) {
  double agreed = 0;
  double compared = 0;
  const auto compare = [&](size_t i, size_t j) {
    const auto &first = seen[i], &second = seen[j];
    if (!first || !second) return;
    for (size_t c = 0; c < 3; ++c) {
      const double ours = (*first)[c] - (*second)[c];
      const double theirs = std::abs(ours) > 0.008 ? expected[i][c] - expected[j][c] : 0;
      agreed += std::copysign(1.0, ours) * theirs;
      compared += std::abs(theirs);
    }
  };
  for (size_t i = 0; i < kChartPatches; ++i) {
    if ((i + 1) % kChartColumns != 0) compare(i, i + 1);
    if (i + kChartColumns < kChartPatches) compare(i, i + kChartColumns);
  }
  return compared > 0 ? agreed / compared : 0;
}

Agreement measureAgreement(const SeenColors& seen, const ChartColors& expected) {
  const Comparison comparison(seen, expected);
  const auto line = comparison.bestLine();
  if (!line) return {};
  Model model = *line;
  for (int round = 0; round < kRounds; ++round) model = comparison.refit(model, round < kRounds / 2 ? 1.6 : 1.2);
  const PerPatch misses = comparison.missesOf(model);
  const double explained = comparison.explainedBy(misses);
  if (!(contrastOf(model) >= kLeastContrast && explained > 0)) return {};

  Agreement agreement{.score = explained / kChartPatches, .contrast = contrastOf(model)};
  agreement.isChart = explained >= std::max(kLeastExplained, kLeastExplainedShare * comparison.explainedBy({})) &&
                      comparison.showsColor(model, misses);
  std::ranges::transform(misses, agreement.strays.begin(), [](double miss) { return miss > kTolerance; });
  return agreement;
}

SeenColors flipped(const SeenColors& seen, size_t flip) {
  SeenColors result;
  for (size_t i = 0; i < kChartPatches; ++i) {
    const size_t column = (flip & 1) != 0 ? kChartColumns - 1 - i % kChartColumns : i % kChartColumns;
    const size_t row = (flip & 2) != 0 ? kChartRows - 1 - i / kChartColumns : i / kChartColumns;
    result[i] = seen[row * kChartColumns + column];
  }
  return result;
}

Quad flipped(const Quad& corners, size_t flip) {
  Quad result;
  for (size_t i = 0; i < 4; ++i) result[i] = corners[i ^ (flip & 1) ^ ((flip & 2) != 0 ? 3 : 0)];
  return result;
}

}  // namespace tristim
