// The ACES 2.0 output transform. Its maths and constants are the Academy's, from Lib.Academy.OutputTransform and
// Lib.Academy.Tonescale. It works in a colour appearance model: lightness J, colourfulness M and hue in degrees.
#pragma once

#include <array>
#include <vector>

#include "core/tile.h"

namespace tristim {

// Converts between an RGB space and the model's opponent signals, through compressed cone responses. Matrices are
// row-major.
struct Aces2Space {
  using Matrix = std::array<float, 9>;

  Matrix toCones;
  Matrix fromCones;
  Matrix toOpponents;
  Matrix fromOpponents;
};

// Four piecewise linear functions of hue: the J and M of the display's cusp, the exponent of the gamut's upper hull,
// and the M that AP1 reaches at the peak. The first three bend at knots that are evenly spaced between the corners of
// the two gamuts, and the last at every whole degree. A piece's index is the number of knots and whole degrees below
// it.
struct Aces2Hues {
  struct Span {
    float start;
    // The number of the knot below a hue is `scale · hue + offset`, rounded down.
    float scale;
    float offset;
  };

  struct alignas(32) Piece {
    float intercept[4];
    float slope[4];
  };

  std::vector<Span> spans;
  std::vector<Piece> pieces;
};

struct Aces2 {
  Aces2Space scene;
  Aces2Space display;
  Aces2Hues hues;

  // The cone response to a white of 100 nits, before and after its compression.
  float whiteResponse;
  float compressedWhite;

  struct {
    float gain;
    float halfway;
    float largestInvertible;
  } tone;

  struct {
    float expansion;
    float expansionFloor;
    float compression;
    float scale;
  } chroma;

  struct {
    float peakJ;
    // The achromatic signal at `peakJ`.
    float peakA;
    float middleJ;
    float focusDistance;
    float lowerHullExponent;
  } gamut;
};

// Converts ACES2065-1 to linear display RGB in the limiting primaries, where 1 is 100 nits. Nothing is clamped.
void applyAces2(const Aces2& aces, Tile& tile);
void applyInverseAces2(const Aces2& aces, Tile& tile);

}  // namespace tristim
