// Detects the 8 cm card that archaeologists lay beside their finds. Red, yellow, green and blue run along one edge and
// a black and white centimetre scale along the other, with white, grey and black between them at the red end.
#pragma once

#include <functional>
#include <vector>

#include "match/cards/blobs.h"

namespace tristim {

// Starts from two neighbouring colour patches, looks for the scale beside them, and fits the card's edges.
std::vector<Sighting> sightScaleCards(const ImageView& rgb, const Blobs& blobs);

struct ScaleCardLook {
  // The share of the card's patches and squares that look as they should, from 0 to 1.
  double score = 0;
  bool isCard = false;
  // Marks the patches that look wrong, in the layout's order.
  std::array<bool, 7> strays{};
  // The brightness of the card's white minus that of its black.
  double contrast = 0;
};

// `colorOf` gives the colour at a point of the layout, if it is in view.
ScaleCardLook judgeScaleCard(const std::function<std::optional<Rgb>(Point)>& colorOf);

}  // namespace tristim
