#pragma once

#include <optional>

#include "analysis/shades.h"

namespace tristim {

// A plain colour that runs along most of a picture's edge.
struct Backdrop {
  // This colour is on the scale of the image's samples.
  Color color;
  Oklab oklab;
  // The range of its lightness along the edge.
  double darkest, lightest;

  // Returns true for near white, grey or black. Such a backdrop may be a smooth gradient, and may have shadows on it.
  bool isNeutral() const;
  bool covers(const Oklab& other) const;
};

std::optional<Backdrop> findBackdrop(const Selection& selection);

}  // namespace tristim
