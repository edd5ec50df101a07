#pragma once

#include <cstddef>
#include <vector>

#include "match/curve_domain.h"

namespace tristim {

// A curve stored as 1D LUTs. The input is scaled so that `low` and `high` become 0 and 1. If there are `places`, they
// map it to a position in `values`; otherwise it indexes `values` directly.
struct CurveTable {
  double low = 0;
  double high = 1;
  // If true, `places` has an entry for each half float instead of even steps from 0 to 1.
  bool halfDomain = false;
  std::vector<float> places;
  std::vector<float> values;
};

// Returns a table with one entry per code value, which is exact for integer input.
CurveTable tabulateCodes(const Polyline& curve, Easing easing, size_t codes);

struct TableSettings {
  Easing easing;
  bool halfDomain;
  // Values whose results differ by more than this share of white get entries of their own.
  double tolerance;
  // This is true if the picture has values that are not in the distribution, such as those outside a mask.
  bool hasOthers;
};

// Tabulates a curve for float input. A LUT cannot hold a jump, so it gets more entries wherever close values have
// distant results. Each entry is the mean result of the source's values around it. If even the finest entries cannot
// separate a common colour from a rare one, the common one comes out right.
CurveTable tabulateFloats(const Polyline& curve, const Distribution& source, const TableSettings& settings);

// Returns a table that leaves floats from 0 to 1 unchanged.
CurveTable tabulateIdentity();

}  // namespace tristim
