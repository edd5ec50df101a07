#pragma once

#include <opencv2/core.hpp>

#include "core/image.h"

namespace tristim {

// The same memory as a cv::Mat, whose channels stay in RGBA order. OpenCV has no read-only matrix.
cv::Mat asMat(const ImageView& image);

}  // namespace tristim
