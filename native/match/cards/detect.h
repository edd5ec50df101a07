#pragma once

#include <vector>

#include "core/image.h"
#include "match/cards/layout.h"

namespace tristim {

// Returns every card in the picture, largest first. It finds regions of even colour at several scales and thresholds,
// and builds each kind of card from them. It always looks for both kinds of 24-patch chart, because they share half of
// their patches and one could otherwise pass for the other.
std::vector<Sighting> detectCards(const ImageView& image, const KnownCharts& known, bool withScaleCards);

}  // namespace tristim
