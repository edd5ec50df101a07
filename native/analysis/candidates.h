#pragma once

#include <vector>

#include "analysis/shades.h"

namespace tristim {

// A shade, with the measurements by which it is scored for a theme. The subject is all but the backdrop.
struct Candidate : Shade {
  double chroma = 0;
  bool isBackdrop = false;
  // The share of the whole picture that looks like this shade.
  double alike = 0;
  // The same of the subject, with nearer shades counting for more.
  double support = 0;
  // The share of the subject that is of this hue and of a like chroma, whether lit or in shadow.
  double family = 0;
  // In Oklab. It is 1 if there is no backdrop, or a neutral one.
  double distanceFromBackdrop = 1;
  // Whether one other shade makes up most of what looks like this one, and so stands for it.
  bool isOutweighed = false;
  // If it is a mix of the backdrop and another shade, as soft edges and shadows are: that shade's support over its own.
  double blendRatio = 0;
};

// A coloured backdrop is among them, since it may be the accent or a named swatch. A neutral one is not.
std::vector<Candidate> candidatesOf(const Selection& selection);

constexpr double square(double value) { return value * value; }

}  // namespace tristim
