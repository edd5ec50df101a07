#pragma once

#include <opencv2/core.hpp>

namespace tristim {

// The two Gaussian mixtures in cv::grabCut's format: 5 weights, 5 means and 5 covariances in one row of doubles.
struct ColorModels {
  cv::Mat foreground, background;
};

// GrabCut's energy with the colour models fixed. Masks are 0 or 255.
struct CutProblem {
  cv::Mat rgb;
  // Only these pixels can be foreground.
  cv::Mat allowed;
  ColorModels models;
  // The factor by which each side of the picture was reduced. Area shrinks faster than outline, so the smoothness
  // weight is divided by it.
  double shrink;
};

// Returns the foreground with the lowest energy, from one graph of all the allowed pixels.
cv::Mat cutWhole(const CutProblem& problem);

// Minimises the energy near the outline of a guess. It works on small overlapping tiles, which bounds memory and uses
// all threads. `findsIslands` also reconsiders pixels whose colour contradicts the guess, to find holes and thin parts.
cv::Mat refineCut(const CutProblem& problem, const cv::Mat& guess, bool findsIslands);

}  // namespace tristim
