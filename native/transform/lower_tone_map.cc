// Implements the EETF of ITU-R BT.2390 for displays whose black is 0. It is applied to the largest channel, as in
// BT.2408, annex 5.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/transform/hdr.h"
#include "transform/lower.h"

namespace tristim {
namespace {

constexpr double kWhiteNits = 203;
constexpr double kPqNits = 10000;

double pqOfNits(double nits) {
  const double power = std::pow(nits / kPqNits, kPqM1);
  return std::pow((kPqC1 + kPqC2 * power) / (1 + kPqC3 * power), kPqM2);
}

double nitsOfPq(double signal) {
  const double root = std::pow(signal, 1.0 / kPqM2);
  return kPqNits * std::pow(std::max(root - kPqC1, 0.0) / (kPqC2 - kPqC3 * root), 1.0 / kPqM1);
}

// A Hermite spline over PQ signals. It leaves the identity at the knee, and is flat at the source's peak.
struct RollOff {
  RollOff(double peakNits, double targetNits)
      : peak(pqOfNits(peakNits)), target(pqOfNits(targetNits)), knee(1.5 * target - 0.5 * peak) {}

  double operator()(double nits) const {
    const double rest = (peak - pqOfNits(nits)) / (peak - knee);
    // With the knee at this position, the spline reduces to a single cubic term.
    return nitsOfPq(target - (target - knee) * rest * rest * rest);
  }

  double peak;
  double target;
  double knee;
};

// Returns the polynomial that interpolates a function at the Chebyshev nodes of [−1, 1], highest power first.
template <size_t kTerms, class Function>
std::array<float, kTerms> interpolatingPolynomial(Function function) {
  std::array<double, kTerms> nodes{};
  std::array<double, kTerms> differences{};
  for (size_t i = 0; i < kTerms; ++i) {
    nodes[i] = std::cos(std::numbers::pi * (static_cast<double>(i) + 0.5) / kTerms);
    differences[i] = function(nodes[i]);
  }
  for (size_t order = 1; order < kTerms; ++order) {
    for (size_t i = kTerms - 1; i >= order; --i)
      differences[i] = (differences[i] - differences[i - 1]) / (nodes[i] - nodes[i - order]);
  }
  // This expands Newton's form into coefficients, lowest power first.
  std::array<double, kTerms> powers{};
  for (size_t i = kTerms; i-- > 0;) {
    for (size_t power = kTerms - 1; power > 0; --power) powers[power] = powers[power - 1] - nodes[i] * powers[power];
    powers[0] = differences[i] - nodes[i] * powers[0];
  }
  std::array<float, kTerms> terms{};
  std::transform(powers.rbegin(), powers.rend(), terms.begin(), [](double term) { return static_cast<float>(term); });
  return terms;
}

// The exact curve needs eight powers per pixel. A polynomial in log2 of the input agrees with it to about 1e-6.
ToneMap toneMapFor(double peakNits, double targetNits) {
  // If the peaks are equal within float precision, there is no room for a curve.
  if (peakNits <= targetNits * (1 + 1e-5)) return {};
  const RollOff rollOff(peakNits, targetNits);
  const double knee = nitsOfPq(rollOff.knee) / kWhiteNits;
  const double peak = peakNits / kWhiteNits;
  const double halfSpan = std::log2(peak / knee) / 2;
  const double middle = std::log2(knee) + halfSpan;
  const auto curve = [&](double t) { return rollOff(kWhiteNits * std::exp2(middle + t * halfSpan)) / kWhiteNits; };
  return {.knee = static_cast<float>(knee),
          .peak = static_cast<float>(peak),
          .target = static_cast<float>(targetNits / kWhiteNits),
          .stopScale = static_cast<float>(1 / halfSpan),
          .stopOffset = static_cast<float>(-middle / halfSpan),
          .terms = interpolatingPolynomial<ToneMap::kTerms>(curve)};
}

}  // namespace

Step toneMapStep(double peakNits, double targetNits) {
  const ToneMap map = toneMapFor(peakNits, targetNits);
  return {"toneMap", [map](Tile& tile) { applyToneMap(map, tile); }, 2, true};
}

}  // namespace tristim
