#pragma once

#include <cstddef>

#include "core/tile.h"

namespace tristim {

// Piece i is (a·t + b)·t + c with t = x − start, and applies from its start to the next piece's. The first piece also
// applies below its start. The first and last pieces are straight.
struct Spline {
  static constexpr size_t kMostPieces = 64;

  alignas(64) float start[kMostPieces] = {};
  alignas(64) float a[kMostPieces] = {};
  alignas(64) float b[kMostPieces] = {};
  alignas(64) float c[kMostPieces] = {};
  size_t pieces = 0;
};

void applySpline(const Spline& spline, size_t channel, Tile& tile);

}  // namespace tristim
