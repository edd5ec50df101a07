#pragma once

#include <vector>

#include "analysis/shades.h"

namespace tristim {

// A shade, with the measurements that score it for a theme. The "subject" is everything except the backdrop.
struct Candidate : Shade {
  double chroma = 0;
  bool isBackdrop = false;
  // The share of the whole picture that looks like this shade.
  double alike = 0;
  // The share of the subject that looks like this shade, with nearer shades weighted more.
  double support = 0;
  // The share of the subject that has this hue and a similar chroma, whether lit or in shadow.
  double family = 0;
  // This distance is in Oklab. It is 1 if the backdrop is absent or neutral.
  double distanceFromBackdrop = 1;
  // This is true if one other shade makes up most of what looks like this one, and so represents it.
  bool isOutweighed = false;
  // Soft edges and shadows mix the backdrop with another shade. For such a mix, this is the other shade's support
  // divided by this one's.
  double blendRatio = 0;
};

// The candidates include a coloured backdrop, which may be the accent or a named swatch, but not a neutral one.
std::vector<Candidate> candidatesOf(const Selection& selection);

constexpr double square(double value) { return value * value; }

}  // namespace tristim
