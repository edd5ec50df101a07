#include "match/table_cells.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tristim {
namespace {

// Float arithmetic could not tell the entries of a narrower table apart.
constexpr double kLeastSpan = 0.0625;

// Values are divided by this, which extends the range of half floats to 16 million and spends few of them near 0.
constexpr double kHalfScale = 256;
constexpr size_t kHalves = 65536;
constexpr double kLargestHalfNumber = 0x7BFF;
constexpr double kHalvesAnOctave = 1024;

// Returns the signed index of x among the half floats, with a fraction if it lies between two.
double halfNumberOf(double x) {
  const double size = std::abs(x) / kHalfScale;
  int exponent = 0;
  const double mantissa = std::frexp(size, &exponent);
  const double number = size < 0x1p-14 ? size * 0x1p24 : (exponent + 13 + 2 * mantissa) * kHalvesAnOctave;
  return std::copysign(std::min(number, kLargestHalfNumber), x);
}

double xOfHalfNumber(double number) {
  const double octaves = std::abs(number) / kHalvesAnOctave;
  const int octave = std::max(static_cast<int>(octaves), 1);
  return std::copysign(std::ldexp(octaves - octave + 1, octave - 15) * kHalfScale, number);
}

}  // namespace

TableCells::TableCells(CurveDomain domain, bool halfDomain) : halfDomain_(halfDomain) {
  if (halfDomain) {
    first_ = std::max(std::floor(halfNumberOf(domain.low)) - 2, -kLargestHalfNumber);
    count_ = static_cast<size_t>(std::min(std::ceil(halfNumberOf(domain.high)) + 2, kLargestHalfNumber) - first_);
    return;
  }
  const double span = domain.high - domain.low;
  const double margin = std::max(span / 1000, (kLeastSpan - span) / 2);
  first_ = domain.low - margin;
  width_ = (span + 2 * margin) / kEvenCells;
  count_ = kEvenCells;
}

double TableCells::xOf(double position) const {
  return halfDomain_ ? xOfHalfNumber(first_ + position) : first_ + position * width_;
}

CurveTable TableCells::describe(std::vector<float> starts) const {
  if (!halfDomain_) return {first_, xOf(static_cast<double>(count_)), false, std::move(starts), {}};
  std::vector<float> places(kHalves);
  for (size_t bits = 0; bits < kHalves; ++bits) {
    const auto size = static_cast<double>(bits % (kHalves / 2));
    // NaN maps to the first entry, as it does on the curve.
    if (size > kLargestHalfNumber + 1) continue;
    const double position = (bits < kHalves / 2 ? size : -size) - first_;
    places[bits] = starts[static_cast<size_t>(std::clamp(position, 0.0, static_cast<double>(count_)))];
  }
  return {0, kHalfScale, true, std::move(places), {}};
}

}  // namespace tristim
