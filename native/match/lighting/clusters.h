#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace tristim {

// There must be at least one row, and every feature must be finite.
struct FeatureRows {
  std::span<const float> values;
  size_t dimensions;

  size_t count() const { return values.size() / dimensions; }
  std::span<const float> operator[](size_t row) const { return values.subspan(row * dimensions, dimensions); }
};

// A group number for each row. Numbers are below the count of rows; some may be unused.
using Grouping = std::vector<int>;

// Returns the best of several seeded runs of k-means++. Equal rows stay together, so there may be fewer than k groups.
Grouping groupByCount(const FeatureRows& rows, size_t k);

// Returns the k-means result with the fewest groups that leaves every row within `radius` of its centre.
Grouping groupByRadius(const FeatureRows& rows, double radius);

}  // namespace tristim
