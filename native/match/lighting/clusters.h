#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace tristim {

// Rows of finite features, at least one.
struct FeatureRows {
  std::span<const float> values;
  size_t dimensions;

  size_t count() const { return values.size() / dimensions; }
  std::span<const float> operator[](size_t row) const { return values.subspan(row * dimensions, dimensions); }
};

// A group number for each row. Numbers are below the count of rows; some may be unused.
using Grouping = std::vector<int>;

// The best of several seeded runs of k-means++. Equal rows are never parted, so there may be fewer than k groups.
Grouping groupByCount(const FeatureRows& rows, size_t k);

// The fewest groups whose k-means leaves every row within `radius` of its centre.
Grouping groupByRadius(const FeatureRows& rows, double radius);

}  // namespace tristim
