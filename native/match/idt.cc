#include "match/idt.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <random>

#include "core/parallel.h"
#include "core/task.h"
#include "kernels/pixels/tile_io.h"
#include "kernels/transform/linear.h"
#include "kernels/transform/lut1d.h"

namespace tristim {
namespace {

constexpr size_t kRounds = 24;
constexpr size_t kEntries = 512;
constexpr size_t kCandidateRotations = 64;

using Cloud = std::vector<Tile>;

Matrix3 randomRotation(std::mt19937& random) {
  // This draws a uniform unit quaternion by Shoemake's method.
  const auto uniform = [&] { return static_cast<double>(random()) / 0x1p32; };
  const double split = uniform();
  const double first = 2 * std::numbers::pi * uniform();
  const double second = 2 * std::numbers::pi * uniform();
  const double w = std::sqrt(split) * std::cos(first), x = std::sqrt(split) * std::sin(first);
  const double y = std::sqrt(1 - split) * std::cos(second), z = std::sqrt(1 - split) * std::sin(second);
  return {1 - 2 * (y * y + z * z), 2 * (x * y - w * z),     2 * (x * z + w * y),
          2 * (x * y + w * z),     1 - 2 * (x * x + z * z), 2 * (y * z - w * x),
          2 * (x * z - w * y),     2 * (y * z + w * x),     1 - 2 * (x * x + y * y)};
}

// Returns the cosine of the smallest angle between an axis of `rotation` and any axis of `others`.
double likeness(const Matrix3& rotation, const std::vector<Matrix3>& others) {
  double most = 0;
  for (const Matrix3& other : others) {
    for (size_t i = 0; i < 9; i += 3) {
      for (size_t j = 0; j < 9; j += 3)
        most = std::max(most, std::abs(std::inner_product(&rotation[i], &rotation[i] + 3, &other[j], 0.0)));
    }
  }
  return most;
}

// Axes far from all earlier ones converge sooner than random ones. The R, G and B axes come last, so that the result is
// in gamut.
std::vector<Matrix3> spreadRotations(uint32_t seed) {
  std::mt19937 random(seed);
  std::vector<Matrix3> rotations{{1, 0, 0, 0, 1, 0, 0, 0, 1}};
  while (rotations.size() < kRounds) {
    std::array<Matrix3, kCandidateRotations> candidates;
    for (Matrix3& candidate : candidates) candidate = randomRotation(random);
    rotations.push_back(std::ranges::min(candidates, {}, [&](const Matrix3& one) { return likeness(one, rotations); }));
  }
  std::rotate(rotations.begin(), rotations.begin() + 1, rotations.end());
  return rotations;
}

Cloud cloudOf(const std::vector<float>& colors) {
  const ImageView image{reinterpret_cast<const uint8_t*>(colors.data()), colors.size() / 3, 1, 3, Depth::kFloat32};
  Cloud cloud;
  forEachTile(image, 0, image.pixels(), [&](const Tile& tile, size_t /*first*/) { cloud.push_back(tile); });
  return cloud;
}

void rotate(Cloud& cloud, const Matrix3& rotation, bool back) {
  Affine affine{};
  for (size_t i = 0; i < 9; ++i)
    affine.row[back ? i % 3 : i / 3][back ? i / 3 : i % 3] = static_cast<float>(rotation[i]);
  for (Tile& tile : cloud) applyColorMatrix(affine, tile);
}

// The span also covers the whole unit cube, so that the colours of other pictures are moved and not clamped.
void setSpan(IdtRound& round, size_t axis, const Cloud& source, const Cloud& reference) {
  constexpr float kMargin = 0.05F;
  float low = -kMargin;
  float high = kMargin;
  for (size_t c = 0; c < 3; ++c) {
    const auto part = static_cast<float>(round.rotation[3 * axis + c]);
    (part < 0 ? low : high) += part;
  }
  for (const Cloud* cloud : {&source, &reference}) {
    for (const Tile& tile : *cloud) {
      for (size_t i = 0; i < tile.count; ++i) {
        low = std::min(low, tile.plane[axis][i]);
        high = std::max(high, tile.plane[axis][i]);
      }
    }
  }
  round.low[axis] = low;
  round.high[axis] = high;
}

// Returns a histogram of one axis that sums to 1. Each value is split between the two entries around it.
std::vector<double> sharesAlong(const Cloud& cloud, size_t axis, double low, double spacing) {
  std::vector<double> shares(kEntries);
  const double perUnit = 1 / spacing;
  double total = 0;
  for (const Tile& tile : cloud) {
    total += static_cast<double>(tile.count);
    for (size_t i = 0; i < tile.count; ++i) {
      const double unbounded = (tile.plane[axis][i] - low) * perUnit;
      const double place = unbounded > 0 ? std::min(unbounded, kEntries - 1.000001) : 0;
      const auto left = static_cast<int>(place);
      shares[left] += 1 - (place - left);
      shares[left + 1] += place - left;
    }
  }
  for (double& share : shares) share /= total;
  return shares;
}

// Returns how far each entry moves, counted in entries. The move of an empty entry is interpolated from its neighbours.
std::vector<double> movesBetween(const std::vector<double>& from, const std::vector<double>& to) {
  std::vector<double> moves(kEntries);
  size_t known = 0;
  size_t at = 0;
  double passed = 0;
  double passedThere = 0;
  for (size_t i = 0; i < kEntries; ++i) {
    if (from[i] == 0) continue;
    const double rank = std::min(passed + from[i] / 2, 1 - 1e-12);
    passed += from[i];
    while (at + 1 < kEntries && passedThere + to[at] <= rank) passedThere += to[at++];
    const double within = to[at] > 0 ? std::min((rank - passedThere) / to[at], 1.0) - 0.5 : 0;
    moves[i] = static_cast<double>(at) + within - static_cast<double>(i);
    for (size_t gap = known; gap < i; ++gap) {
      const double along = static_cast<double>(gap + 1 - known) / static_cast<double>(i + 1 - known);
      moves[gap] = known == 0 ? moves[i] : std::lerp(moves[known - 1], moves[i], along);
    }
    known = i + 1;
  }
  for (size_t i = known; i < kEntries; ++i) moves[i] = moves[known - 1];
  return moves;
}

void matchAxis(IdtRound& round, size_t axis, Cloud& source, const Cloud& reference) {
  setSpan(round, axis, source, reference);
  const double low = round.low[axis];
  const double span = round.high[axis] - low;
  const double spacing = span / (kEntries - 1);
  const std::vector<double> moves =
      movesBetween(sharesAlong(source, axis, low, spacing), sharesAlong(reference, axis, low, spacing));
  Lut1d lut;
  for (size_t i = 0; i < kEntries; ++i)
    lut.entries.push_back(static_cast<float>(low + (static_cast<double>(i) + moves[i]) * spacing));
  round.tables[axis] = lut.entries;
  lut.entries.push_back(lut.entries.back());
  for (Tile& tile : source) {
    applyScale(static_cast<float>(1 / span), static_cast<float>(-low / span), axis, tile);
    applyLut1d(lut, axis, tile);
  }
}

// Fits the rounds, and applies them to `source` in place.
std::vector<IdtRound> transport(Cloud& source, const Cloud& reference, const std::vector<Matrix3>& rotations) {
  std::vector<IdtRound> rounds;
  Cloud aim;
  for (const Matrix3& rotation : rotations) {
    reportProgress(static_cast<double>(rounds.size()) / kRounds);
    const ProgressStage silent(0, 0);
    IdtRound& round = rounds.emplace_back();
    round.rotation = rotation;
    aim = reference;
    rotate(aim, rotation, false);
    rotate(source, rotation, false);
    parallelFor(3, 1, [&](const Chunk& axis) { matchAxis(round, axis.index, source, aim); });
    rotate(source, rotation, true);
  }
  return rounds;
}

}  // namespace

std::vector<IdtRound> fitIdt(const std::vector<float>& source, const std::vector<float>& reference, double strength,
                             uint32_t seed) {
  const std::vector<Matrix3> rotations = spreadRotations(seed);
  Cloud moved = cloudOf(source);
  std::vector<IdtRound> rounds = transport(moved, cloudOf(reference), rotations);
  if (strength == 1) return rounds;

  Cloud start = cloudOf(source);
  for (size_t t = 0; t < start.size(); ++t) {
    for (size_t c = 0; c < 3; ++c) {
      for (size_t i = 0; i < start[t].count; ++i)
        moved[t].plane[c][i] = std::lerp(start[t].plane[c][i], moved[t].plane[c][i], static_cast<float>(strength));
    }
  }
  return transport(start, moved, rotations);
}

}  // namespace tristim
