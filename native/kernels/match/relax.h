#pragma once

#include <cstddef>

namespace tristim {

// One row of a five-point linear system. Every array can be read from index −1 to a whole vector past the end.
struct StencilRow {
  const float* above;
  const float* values;
  const float* below;
  // The links to the cell above, to the cell on the right, and to the cell below.
  const float* up;
  const float* right;
  const float* down;
  // The weight of the cell's own target, and that times the target.
  const float* weight;
  const float* pull;
};

// A damped Jacobi step: moves each value towards the weighted mean of its target and its four neighbours.
void relaxRow(const StencilRow& row, size_t count, float* to);

}  // namespace tristim
