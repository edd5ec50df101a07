#pragma once

#include <optional>
#include <vector>

#include "core/image.h"
#include "match/cards/layout.h"

namespace tristim {

enum class Flaw : uint8_t {
  kNone,
  // Out of the frame, or transparent.
  kOutside,
  // A channel has reached white.
  kClipped,
  // Covered, in shadow or under glare.
  kObscured,
};

struct PatchReading {
  Point center;
  std::optional<Rgb> color;
  Flaw flaw = Flaw::kNone;
};

// Measures a card's patches and finds the spoiled ones. `clipsAt` is where the image's values stop, if they do.
std::vector<PatchReading> readPatches(const ImageView& image, const Sighting& card, const KnownCharts& known,
                                      std::optional<double> clipsAt);

}  // namespace tristim
