#pragma once

#include <opencv2/core.hpp>

namespace tristim {

// The two Gaussian mixtures as cv::grabCut leaves them: 5 weights, 5 means and 5 covariances in a row of doubles.
struct ColorModels {
  cv::Mat foreground, background;
};

struct Refinement {
  // How many pixels of the full picture lie along one of these. Area shrinks faster than outline, so smoothness must
  // count for that much less.
  double shrink;
  // Besides the outline, also reconsider pixels whose colour speaks against the guess. This finds holes and thin parts.
  bool findsIslands;
};

// Minimises GrabCut's energy near the outline of a guess, with the colour models fixed. Masks are 0 or 255, and
// only `allowed` pixels can be foreground. It works on small overlapping tiles, which bounds memory and uses all
// threads.
cv::Mat refineCut(const cv::Mat& rgb, const cv::Mat& allowed, const cv::Mat& guess, const ColorModels& models,
                  const Refinement& refinement);

}  // namespace tristim
