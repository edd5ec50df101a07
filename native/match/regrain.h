#pragma once

#include "core/image.h"
#include "transform/program.h"

namespace tristim {

// Applies `match` while keeping the source's gradients, so that stretched tones do not become grain: Pitié, Kokaram and
// Dahyot, "Automated colour grading using colour distribution transfer", 2007. The target may be the source.
void applyWithRegrain(const Program& match, const ImageView& source, const MutableImageView& target);

}  // namespace tristim
