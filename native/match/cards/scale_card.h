// The 8 cm card that archaeologists lay beside their finds. Red, yellow, green and blue run along one edge and a black
// and white centimetre scale along the other, with white, grey and black between them at the red end.
#pragma once

#include <functional>
#include <vector>

#include "match/cards/blobs.h"

namespace tristim {

// Starts from two neighbouring colour patches, looks for the scale beside them, and fits the card's edges.
std::vector<Sighting> sightScaleCards(const ImageView& rgb, const Blobs& blobs);

struct ScaleCardLook {
  // From 0 to 1: the share of its patches and squares that look as they should.
  double score = 0;
  bool isCard = false;
  // The patches, in the layout's order, that do not.
  std::array<bool, 7> strays{};
  // Its white less its black.
  double contrast = 0;
};

// `colorOf` gives the colour at a point of the layout, if it is in view.
ScaleCardLook judgeScaleCard(const std::function<std::optional<Rgb>(Point)>& colorOf);

}  // namespace tristim
