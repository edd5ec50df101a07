#pragma once

#include <opencv2/core.hpp>

#include "core/image.h"

namespace tristim {

// Wraps the image in a cv::Mat without copying, so channels stay in RGBA order. OpenCV has no read-only matrix.
cv::Mat asMat(const ImageView& image);

}  // namespace tristim
