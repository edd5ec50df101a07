#pragma once

#include <optional>

#include "core/image.h"
#include "match/cards/layout.h"

namespace tristim {

// Moves rough corners of the 8 cm card until the edges that are printed on it lie on those in an 8-bit RGB picture.
// Nothing if too few of them can be found. The score is left at 0.
std::optional<Sighting> fitScaleCardEdges(const ImageView& rgb, Quad corners);

}  // namespace tristim
