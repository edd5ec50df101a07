#pragma once

#include <cmath>
#include <vector>

#include "analysis/pixels.h"

namespace tristim {

// A colour in Oklab. Lightness runs from 0 to 1, and chroma reaches about 0.3 in sRGB.
struct Oklab {
  double lightness, a, b;

  double chroma() const { return std::sqrt(a * a + b * b); }
  // The difference in lightness is multiplied by `lightnessWeight`.
  double squaredDistanceTo(const Oklab& other, double lightnessWeight) const {
    const double dl = (lightness - other.lightness) * lightnessWeight;
    return dl * dl + (a - other.a) * (a - other.a) + (b - other.b) * (b - other.b);
  }
  bool isWithin(double distance, const Oklab& other, double lightnessWeight) const {
    return squaredDistanceTo(other, lightnessWeight) < distance * distance;
  }
};

// Clips a colour to sRGB's gamut, on a scale from 0 to `white`.
Color clipped(const Color& color, double white);
Oklab oklabOf(const Color& color, double white);

// A group of pixels whose colours the eye can hardly tell apart.
struct Shade {
  // This colour is on the scale of the image's samples.
  Color color;
  Oklab oklab;
  // The shade's share of all the selected pixels, weighted by alpha.
  double share;
};

// Returns a picture's shades, of which a photograph has some hundreds. Values are treated as sRGB-encoded, and are
// clipped to its gamut. If one colour makes up most of a shade, as in a logo, the shade has exactly that colour.
std::vector<Shade> shadesOf(const Selection& selection);

}  // namespace tristim
