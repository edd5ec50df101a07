#pragma once

#include <optional>
#include <vector>

#include "core/image.h"
#include "match/cards/layout.h"

namespace tristim {

enum class Flaw : uint8_t {
  kNone,
  // The patch is out of the frame, or transparent.
  kOutside,
  // A channel has reached white.
  kClipped,
  // The patch is covered, in shadow or under glare.
  kObscured,
};

struct PatchReading {
  Point center;
  std::optional<Rgb> color;
  Flaw flaw = Flaw::kNone;
};

// Measures a card's patches and finds the spoiled ones. `clipsAt` is the image's clipping level, if it has one.
std::vector<PatchReading> readPatches(const ImageView& image, const Sighting& card, const KnownCharts& known,
                                      std::optional<double> clipsAt);

}  // namespace tristim
