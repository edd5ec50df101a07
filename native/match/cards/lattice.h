#pragma once

#include <functional>
#include <vector>

#include "match/cards/blobs.h"

namespace tristim {

// Dark patches merge with the frame and others may be covered, so a third of the patches must be enough.
inline constexpr size_t kLeastPatches = 8;

// The seed is at (0, 0), so no cell of its chart is farther than this.
inline constexpr int kFarthest = kChartColumns - 1;

struct Member {
  int x;
  int y;
  const Blob* blob;
};

using Lattice = std::vector<Member>;

// Holds a value for each cell that a lattice can have.
template <class T>
class CellTable {
 public:
  T& operator()(int x, int y) { return cells_[(y + kFarthest) * kSide + x + kFarthest]; }
  const T& operator()(int x, int y) const { return cells_[(y + kFarthest) * kSide + x + kFarthest]; }

 private:
  static constexpr size_t kSide = 2 * kFarthest + 1;
  std::array<T, kSide * kSide> cells_{};
};

inline Point pointOf(int x, int y) { return {static_cast<double>(x), static_cast<double>(y)}; }

// Fits the mapping from lattice cells to the picture.
Homography fitLattice(const Lattice& lattice);
// Fits like fitLattice, after removing the blobs that have an odd size or fit badly.
Homography fitClosely(Lattice& lattice);

// Grows lattices from the blobs that may be patches of a chart, and visits those of at least kLeastPatches.
void forEachLattice(const Blobs& blobs, const std::function<void(const Lattice&)>& visit);

}  // namespace tristim
