#pragma once

#include <opencv2/core.hpp>

namespace tristim {

// Filters of an 8-bit plane over the disk dx² + dy² ≤ radius², which holds only pixels inside the plane.

// Element n / 2 of the disk's n sorted values.
cv::Mat diskMedian(const cv::Mat& plane, int radius);
// The greatest value less the least.
cv::Mat diskRange(const cv::Mat& plane, int radius);

}  // namespace tristim
