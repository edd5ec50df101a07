#pragma once

#include <cstddef>

namespace tristim {

// One row of a five-point linear system. Every array can be read from index −1 to a whole vector past the end.
struct StencilRow {
  const float* above;
  const float* values;
  const float* below;
  // The weights of the links to the cells above, to the right and below.
  const float* up;
  const float* right;
  const float* down;
  // `weight` is the weight of the cell's own target, and `pull` is that weight times the target.
  const float* weight;
  const float* pull;
};

// Runs a damped Jacobi step, which moves each value towards the weighted mean of its target and its four neighbours.
void relaxRow(const StencilRow& row, size_t count, float* to);

}  // namespace tristim
