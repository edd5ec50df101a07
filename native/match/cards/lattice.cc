#include "match/cards/lattice.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/task.h"

namespace tristim {
namespace {

// A neighbour's centre may lie this many blob widths away. It is well over 1 because blobs are smaller than their
// patches.
constexpr double kReach = 4;
// A blob may lie this many lattice steps from its expected position.
constexpr double kSlack = 0.22;
// Without this limit, a wall of coloured tiles would be grown again from each of its tiles.
constexpr int kMostUses = 2;
// Returns the blob with the lowest cost within `radius` of `place`. An infinite cost rules a blob out.
template <class Cost>
const Blob* bestNear(const Blobs& blobs, Point place, double radius, Cost cost) {
  const Blob* best = nullptr;
  double least = INFINITY;
  blobs.forEachNear(place, radius, [&](const Blob& blob) {
    if (const double own = cost(blob); own < least) {
      least = own;
      best = &blob;
    }
  });
  return best;
}

// Most neighbours on a chart differ in hue. Requiring that rules out plain tiles, keys, windows and most texture.
bool differInHue(const Blob& a, const Blob& b) {
  const Rgb step{a.color[0] - b.color[0], a.color[1] - b.color[1], a.color[2] - b.color[2]};
  return std::ranges::max(step) - std::ranges::min(step) > 0.01 + 0.1 * std::ranges::max(a.color);
}

// Returns the seed and its nearest neighbours in two directions.
std::optional<Lattice> startLattice(const Blobs& blobs, const Blob& seed) {
  const auto nearest = [&](auto suits) {
    return bestNear(blobs, seed.center, kReach * std::sqrt(seed.area), [&](const Blob& other) -> double {
      const Point step = other.center - seed.center;
      return &other != &seed && seed.isSizedLike(other) && suits(step) ? seed.dot(step, step) : INFINITY;
    });
  };
  const Blob* first = nearest([](Point /*step*/) { return true; });
  if (first == nullptr || !differInHue(seed, *first)) return {};
  const Point across = first->center - seed.center;
  const Blob* second = nearest([&](Point step) {
    return std::abs(seed.dot(step, across)) < 0.5 * std::sqrt(seed.dot(step, step) * seed.dot(across, across));
  });
  if (second == nullptr || !differInHue(seed, *second)) return {};
  return Lattice{{0, 0, &seed}, {1, 0, first}, {0, 1, second}};
}

double stepAt(const Homography& place, Point cell) {
  const Point here = place(cell);
  return std::min((place(cell + Point{1, 0}) - here).length(), (place(cell + Point{0, 1}) - here).length());
}

// Adds the blobs that lie where the lattice expects one, up to `reach` cells from its members. Returns true if it added
// any.
bool growLattice(const Blobs& blobs, Lattice& lattice, int reach) {
  const Homography place = fitLattice(lattice);
  CellTable<bool> tried;
  for (const Member& member : lattice) tried(member.x, member.y) = true;
  const size_t before = lattice.size();
  for (size_t i = 0; i < before; ++i) {
    const Member from = lattice[i];
    for (int y = std::max(from.y - reach, -kFarthest); y <= std::min(from.y + reach, kFarthest); ++y) {
      for (int x = std::max(from.x - reach, -kFarthest); x <= std::min(from.x + reach, kFarthest); ++x) {
        if (std::exchange(tried(x, y), true)) continue;
        const Point expected = place(pointOf(x, y));
        const double radius = kSlack * std::min(stepAt(place, pointOf(x, y)), kReach * std::sqrt(from.blob->area));
        const Blob* found = bestNear(blobs, expected, radius, [&](const Blob& other) -> double {
          return from.blob->isSizedLike(other) ? (other.center - expected).length() : INFINITY;
        });
        if (found != nullptr) lattice.push_back({x, y, found});
      }
    }
  }
  return lattice.size() > before;
}

// A patch that is partly covered has a small blob that is off centre.
void dropOddSizes(Lattice& lattice) {
  const Homography place = fitLattice(lattice);
  const auto shareOf = [&](const Member& member) {
    const Point cell = pointOf(member.x, member.y);
    const Point across = place(cell + Point{0.5, 0}) - place(cell - Point{0.5, 0});
    return member.blob->area / std::abs(cross(across, place(cell + Point{0, 0.5}) - place(cell - Point{0, 0.5})));
  };
  std::vector<double> shares(lattice.size());
  std::ranges::transform(lattice, shares.begin(), shareOf);
  if (!std::ranges::all_of(shares, [](double share) { return std::isfinite(share); })) return;
  std::ranges::sort(shares);
  const double typical = shares[shares.size() / 2];
  Lattice kept = lattice;
  std::erase_if(kept, [&](const Member& member) { return std::abs(shareOf(member) / typical - 1) > 0.3; });
  if (kept.size() >= kLeastPatches) lattice = kept;
}

}  // namespace

Homography fitLattice(const Lattice& lattice) {
  std::vector<PointPair> pairs;
  pairs.reserve(lattice.size());
  for (const auto& [x, y, blob] : lattice) pairs.push_back({pointOf(x, y), blob->center});
  return {pairs, lattice.size() < kLeastPatches ? 1 : 0.1};
}

Homography fitClosely(Lattice& lattice) {
  dropOddSizes(lattice);
  constexpr double kCloseEnough = 0.07;
  const size_t fewest = std::max(kLeastPatches, 3 * lattice.size() / 4);
  for (;;) {
    const Homography place = fitLattice(lattice);
    const auto missOf = [&](const Member& member) {
      const Point cell = pointOf(member.x, member.y);
      return (place(cell) - member.blob->center).length() / stepAt(place, cell);
    };
    const auto worst = std::ranges::max_element(lattice, {}, missOf);
    if (lattice.size() <= fewest || !(missOf(*worst) > kCloseEnough)) return place;
    lattice.erase(worst);
  }
}

void forEachLattice(const Blobs& blobs, const std::function<void(const Lattice&)>& visit) {
  std::vector<int> uses(blobs.all().size());
  const auto usesOf = [&](const Blob* blob) -> int& { return uses[blob - blobs.all().data()]; };
  for (const Blob& seed : blobs.all()) {
    throwIfCancelled();
    auto lattice = usesOf(&seed) < kMostUses ? startLattice(blobs, seed) : std::nullopt;
    if (!lattice) continue;
    // A lattice too large to be chance may skip a row, which a finger or a stem could be hiding.
    constexpr size_t kLeastToCross = 6;
    while (growLattice(blobs, *lattice, 1) || (lattice->size() >= kLeastToCross && growLattice(blobs, *lattice, 2))) {
    }
    if (lattice->size() < kLeastPatches) continue;
    // Farther blobs may belong to another chart, so they must remain available as seeds.
    for (const auto& [x, y, blob] : *lattice) usesOf(blob) += std::max(std::abs(x), std::abs(y)) <= 2;
    visit(*lattice);
  }
}

}  // namespace tristim
