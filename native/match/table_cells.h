#pragma once

#include <cstddef>
#include <vector>

#include "match/curve_table.h"

namespace tristim {

// The cells of a CurveTable's first LUT, which are evenly spaced or follow the half floats. Positions are counted in
// cells from the first.
class TableCells {
 public:
  static constexpr size_t kEvenCells = 4096;

  TableCells(CurveDomain domain, bool halfDomain);

  size_t count() const { return count_; }
  // `position` runs from 0 to count().
  double xOf(double position) const;

  // Returns the table without its values. `starts` holds the first entry of each cell, followed by the last entry.
  CurveTable describe(std::vector<float> starts) const;

 private:
  bool halfDomain_;
  // The start of the first cell, as a value of x or, for a half domain, as a count of half floats from 0.
  double first_;
  double width_ = 1;
  size_t count_;
};

}  // namespace tristim
