#pragma once

#include <opencv2/core.hpp>

namespace tristim {

// The two Gaussian mixtures as cv::grabCut leaves them: 5 weights, 5 means and 5 covariances in a row of doubles.
struct ColorModels {
  cv::Mat foreground, background;
};

// GrabCut's energy with the colour models fixed. Masks are 0 or 255.
struct CutProblem {
  cv::Mat rgb;
  // Only these pixels can be foreground.
  cv::Mat allowed;
  ColorModels models;
  // How many pixels of the full picture lie along one of these. Area shrinks faster than outline, so smoothness must
  // count for that much less.
  double shrink;
};

// The foreground of least energy, from one graph of all the allowed pixels.
cv::Mat cutWhole(const CutProblem& problem);

// The same near the outline of a guess, on small overlapping tiles, which bounds memory and uses all threads.
// `findsIslands` also reconsiders pixels whose colour speaks against the guess, to find holes and thin parts.
cv::Mat refineCut(const CutProblem& problem, const cv::Mat& guess, bool findsIslands);

}  // namespace tristim
