#pragma once

#include <array>
#include <limits>

#include "core/tile.h"

namespace tristim {

// The constants of SMPTE ST 2084, which floats hold exactly.
constexpr float kPqM1 = 2610.F / 16384;
constexpr float kPqM2 = 2523.F / 32;
constexpr float kPqC1 = 3424.F / 4096;
constexpr float kPqC2 = 2413.F / 128;
constexpr float kPqC3 = 2392.F / 128;

// A curve for a colour's largest channel, in linear light.
struct ToneMap {
  static constexpr size_t kTerms = 13;

  // Values up to the knee are unchanged, and values at or above the peak become the target.
  float knee = std::numeric_limits<float>::infinity();
  float peak = knee;
  float target = knee;
  // In between, the result is a polynomial of `stopScale · log2(x) + stopOffset`, with its highest power first.
  float stopScale = 0;
  float stopOffset = 0;
  std::array<float, kTerms> terms{};
};

// Desaturates a colour until no channel is negative, then scales all three so that the largest follows the curve.
void applyToneMap(const ToneMap& map, Tile& tile);

// These apply the HLG OETF of ITU-R BT.2100 and its inverse, scaled as in OpenColorIO: a signal of 1 is a scene light
// of 3. Negatives are mirrored.
void encodeHlg(Tile& tile);
void decodeHlg(Tile& tile);

// These apply SMPTE ST 2084, where a linear 1 is 100 nits. Negatives are mirrored.
void encodePq(Tile& tile);
void decodePq(Tile& tile);

}  // namespace tristim
