#pragma once

#include <opencv2/core.hpp>

namespace tristim {

// These filter an 8-bit plane over the disk dx² + dy² ≤ radius². Pixels outside the plane are left out of the disk.

// Each result is element n / 2 of the disk's n sorted values.
cv::Mat diskMedian(const cv::Mat& plane, int radius);
// Each result is the disk's maximum minus its minimum.
cv::Mat diskRange(const cv::Mat& plane, int radius);

}  // namespace tristim
