#pragma once

#include <opencv2/core.hpp>

#include "core/image.h"
#include "pixels/selection.h"

namespace tristim {

// BT.601 luma at the image's own depth.
cv::Mat brightnessPlane(const ImageView& image);

// 1 where a pixel is selected, else 0.
cv::Mat flagPlane(const Selection& selection);

// What segmentation sees: 8-bit luma (1 channel) or RGB (3). Transparent pixels are middle grey, so that colours
// hidden under them have no say, and both black and white artwork stands out.
cv::Mat visibleBytes(const ImageView& image, size_t channels);

}  // namespace tristim
