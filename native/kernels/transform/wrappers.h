// The loops of the transforms that wrap another: mix and extrapolate.
#pragma once

#include "core/tile.h"

namespace tristim {

// Interpolates from `original` to `tile` by `amount`, in place. A value that is the same in both is kept exactly.
void mixWithOriginal(const Tile& original, float amount, Tile& tile);

// The box of colours that a LUT covers.
struct Domain {
  float low[3];
  float high[3];
};

// NaN counts as inside.
bool isInside(const Domain& domain, const Tile& tile);

// A LUT's slope is measured between the edge of its domain and a colour one step further in.
struct SlopeProbes {
  Tile inward;
  // Each value's distance outside the domain, measured in those steps.
  Tile steps;
};

// Clamps the tile to the domain, and places the probes. Where the LUT mixes channels, a probe lies on the line from
// the colour through its clamped value; otherwise each channel takes its own step.
void placeProbes(const Domain& domain, bool mixesColors, Tile& tile, SlopeProbes& probes);

// Call once the LUT has run on both the tile and `probes.inward`.
void continueSlopes(const SlopeProbes& probes, Tile& tile);

// Takes the value of `replacement` wherever `tile` equals `expected`.
void replaceEqual(const Tile& expected, const Tile& replacement, Tile& tile);

}  // namespace tristim
