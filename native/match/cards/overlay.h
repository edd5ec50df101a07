#pragma once

#include <string>
#include <vector>

#include "core/image.h"
#include "match/cards/layout.h"

namespace tristim {

struct PatchMark {
  Rgb color;
  // The label must be ASCII. It is left out if the patch is too small for it to be read.
  std::string label;
  bool isCrossedOut;
};

// Copies the image to 8-bit RGB, and draws the card's outline and the area of each patch that is measured.
void drawCard(const ImageView& image, CardType type, const Quad& corners, const std::vector<PatchMark>& marks,
              const MutableImageView& target);

}  // namespace tristim
