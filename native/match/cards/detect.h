#pragma once

#include <vector>

#include "core/image.h"
#include "match/cards/layout.h"

namespace tristim {

// Every card in the picture, largest first. Regions of even colour are found at several scales and thresholds, and
// each kind of card is built up from them. Both kinds of 24-patch chart are always looked for: they share half of their
// patches, so one could otherwise pass for the other.
std::vector<Sighting> detectCards(const ImageView& image, const KnownCharts& known, bool withScaleCards);

}  // namespace tristim
