#pragma once

#include <cstddef>
#include <optional>

#include "pixels/selection.h"

namespace tristim {

// The lines [begin, end).
struct LineRange {
  size_t begin, end;
};

struct Letterbox {
  LineRange columns, rows;
};

// What is left of the selection's bounding box without its dark margins, or nothing if no pixel is selected. A line is
// dark if the mean of its selected pixels is at most `threshold`, on the image's scale.
std::optional<Letterbox> findLetterbox(const Selection& selection, double threshold);

}  // namespace tristim
