#pragma once

#include <optional>

#include "core/image.h"
#include "match/cards/layout.h"

namespace tristim {

// Refines rough corners of the 8 cm card until its printed edges line up with those in an 8-bit RGB picture. Returns
// nothing if too few edges are found. The score is left at 0.
std::optional<Sighting> fitScaleCardEdges(const ImageView& rgb, Quad corners);

}  // namespace tristim
