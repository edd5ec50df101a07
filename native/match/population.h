#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "match/color_source.h"
#include "match/color_tally.h"

namespace tristim {

struct Level {
  float value;
  uint32_t count;
};

// The distinct values of one channel, in increasing order.
using Distribution = std::vector<Level>;

// Returns the number of pixels in the distribution.
double totalOf(const Distribution& levels);

// Computes each channel's distribution by the fastest exact method: counting code values, sorting distinct colours, or
// sorting pixels. The one exception is a noisy 8-bit picture with millions of colours. To bound memory, its transformed
// values are rounded down to steps of 5e-7.
class Population {
 public:
  explicit Population(ColorSource source);

  // The result is empty if no selected colour is finite.
  Distribution distribution(size_t channel) const;
  const ColorSource& source() const { return source_; }
  // Returns the number of possible code values, or 0 if the values are not codes.
  size_t codes() const { return codes_; }

 private:
  std::optional<Distribution> binned(size_t channel) const;
  Distribution sorted(size_t channel) const;
  template <class Visit>
  void forEachValue(size_t channel, size_t lanes, Visit visit) const;

  ColorSource source_;
  size_t codes_ = 0;
  std::vector<uint32_t> codeCounts_;
  std::optional<ColorTally> tally_;
  bool hasTooManyColors_ = false;
};

}  // namespace tristim
