#pragma once

#include <cmath>
#include <vector>

#include "analysis/pixels.h"

namespace tristim {

// A colour in Oklab. Lightness runs from 0 to 1, and chroma reaches about 0.3 in sRGB.
struct Oklab {
  double lightness, a, b;

  double chroma() const { return std::sqrt(a * a + b * b); }
  // With differences of lightness multiplied by `lightnessWeight`.
  double squaredDistanceTo(const Oklab& other, double lightnessWeight) const {
    const double dl = (lightness - other.lightness) * lightnessWeight;
    return dl * dl + (a - other.a) * (a - other.a) + (b - other.b) * (b - other.b);
  }
  bool isWithin(double distance, const Oklab& other, double lightnessWeight) const {
    return squaredDistanceTo(other, lightnessWeight) < distance * distance;
  }
};

// A colour clipped to sRGB's gamut, on a scale that ends at `white`.
Color clipped(const Color& color, double white);
Oklab oklabOf(const Color& color, double white);

// The pixels whose colours the eye can hardly tell apart.
struct Shade {
  // On the image's scale.
  Color color;
  Oklab oklab;
  // Of all the selected pixels, weighed by alpha.
  double share;
};

// A picture's shades: some hundreds for a photograph. Values are taken to be sRGB-encoded, and are clipped to its
// gamut. Where one colour makes up most of a shade, as in a logo, the shade has exactly that colour.
std::vector<Shade> shadesOf(const Selection& selection);

}  // namespace tristim
