#pragma once

#include <cstddef>
#include <optional>

#include "pixels/selection.h"

namespace tristim {

// A range of rows or columns, [begin, end).
struct LineRange {
  size_t begin, end;
};

struct Letterbox {
  LineRange columns, rows;
};

// Returns the selection's bounding box without its dark margins, or nothing if no pixel is selected. A row or column is
// dark if the mean of its selected pixels is at most `threshold`, on the image's scale.
std::optional<Letterbox> findLetterbox(const Selection& selection, double threshold);

}  // namespace tristim
