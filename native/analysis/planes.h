#pragma once

#include <opencv2/core.hpp>

#include "core/image.h"
#include "pixels/selection.h"

namespace tristim {

// Returns BT.601 luma at the image's own depth.
cv::Mat brightnessPlane(const ImageView& image);

// Returns a plane that is 1 at selected pixels and 0 elsewhere.
cv::Mat flagPlane(const Selection& selection);

// Returns the input for segmentation, as 8-bit luma (1 channel) or RGB (3). Transparent pixels become middle grey, so
// that their hidden colours are ignored and both black and white artwork stands out.
cv::Mat visibleBytes(const ImageView& image, size_t channels);

}  // namespace tristim
