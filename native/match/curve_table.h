#pragma once

#include <cstddef>
#include <vector>

#include "kernels/polyline.h"
#include "match/population.h"

namespace tristim {

// A curve as 1D LUTs. The first has entries evenly spaced from `low` to `high`: in x, or if `knee` is above 0, in
// log(1 + (x − low) / knee). That is `values`, or else `places`, which gives a position in `values`.
struct CurveTable {
  double low = 0;
  double high = 1;
  double knee = 0;
  std::vector<float> places;
  std::vector<float> values;
};

// An entry for each of so many code values, which is exact for them.
CurveTable tabulateCodes(const Polyline& curve, Easing easing, size_t codes);

// For floats. A LUT cannot hold a jump, so steep stretches get far more entries, and each entry is the mean result of
// the source's values around it. A colour that many pixels share then comes out right, at the cost of rare neighbours.
CurveTable tabulateFloats(const Polyline& curve, Easing easing, const Distribution& source);

// Leaves floats from 0 to 1 as they are.
CurveTable tabulateIdentity();

}  // namespace tristim
