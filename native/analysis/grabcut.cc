#include "analysis/grabcut.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "analysis/graph_cut.h"
#include "analysis/planes.h"
#include "core/task.h"

#if CV_VERSION_MAJOR >= 5
#include <opencv2/geometry.hpp>
#endif

namespace tristim {
namespace {

// OpenCV takes 215 bytes and several microseconds per pixel, so larger pictures are first segmented at this size.
constexpr double kCoarsePixels = 80000;
constexpr int kLeastSurround = 32;

cv::Mat resized(const cv::Mat& image, cv::Size size, cv::InterpolationFlags how) {
  if (size == image.size()) return image;
  throwIfCancelled();
  cv::Mat result;
  cv::resize(image, result, size, 0, 0, how);
  return result;
}

// Initialises the colour models, then calls iterate(foreground) to improve them and the foreground. OpenCV cannot be
// cancelled within a call, so it runs one iteration per call, which gives the same result.
template <class Iterate>
cv::Mat iterateCut(const cv::Mat& rgb, const cv::Mat& allowed, const GrabCutOptions& options, ColorModels& models,
                   Iterate iterate) {
  const auto count = static_cast<size_t>(cv::countNonZero(allowed));
  if (count == 0 || count == allowed.total()) return allowed;
  cv::Mat classes = allowed & cv::GC_PR_FGD;
  // OpenCV's generator is per thread, and would continue from the last job. Seed 0 gives its default initial state.
  cv::theRNG() = cv::RNG(options.seed);
  cv::grabCut(rgb, classes, {}, models.background, models.foreground, 0, cv::GC_INIT_WITH_MASK);
  cv::Mat foreground = allowed;
  for (size_t done = 0; done < options.iterations && cv::countNonZero(foreground) > 0; ++done) {
    throwIfCancelled();
    reportProgress(static_cast<double>(done) / static_cast<double>(options.iterations));
    foreground = iterate(foreground);
  }
  return foreground;
}

cv::Mat cutWithOpenCv(const cv::Mat& rgb, const cv::Mat& allowed, const GrabCutOptions& options) {
  ColorModels models;
  return iterateCut(rgb, allowed, options, models, [&](const cv::Mat& foreground) -> cv::Mat {
    cv::Mat classes = (allowed & cv::GC_PR_BGD) | (foreground & cv::GC_PR_FGD);
    cv::grabCut(rgb, classes, {}, models.background, models.foreground, 1, cv::GC_EVAL);
    return classes == cv::GC_PR_FGD;
  });
}

// OpenCV's smoothness weight is fixed, and on a shrunken picture it would round off detail that the full one keeps. So
// OpenCV only learns the colours, with every pixel marked as certain, and we make the cut with a scaled weight.
cv::Mat cutShrunken(const cv::Mat& rgb, const cv::Mat& allowed, double shrink, const GrabCutOptions& options,
                    ColorModels& models) {
  return iterateCut(rgb, allowed, options, models, [&](const cv::Mat& foreground) {
    cv::Mat certain = foreground & cv::GC_FGD;
    cv::grabCut(rgb, certain, {}, models.background, models.foreground, 1, cv::GC_EVAL);
    throwIfCancelled();
    return cutWhole({rgb, allowed, models, shrink});
  });
}

cv::Mat cutCoarseToFine(const cv::Mat& rgb, const cv::Mat& allowed, const GrabCutOptions& options) {
  const double shrink = std::sqrt(static_cast<double>(rgb.total()) / kCoarsePixels);
  const auto sizeAt = [&](double factor) {
    return cv::Size(std::max(1, cvRound(rgb.cols / factor)), std::max(1, cvRound(rgb.rows / factor)));
  };
  // A shrunken pixel is allowed only if all its source pixels are. Otherwise a thin margin of background could vanish.
  const auto allowedAt = [&](cv::Size size) -> cv::Mat { return resized(allowed, size, cv::INTER_AREA) == 255; };

  ColorModels models;
  cv::Mat foreground;
  {
    const ProgressStage stage(0, 0.7);
    // Unlike averaging, nearest-neighbour sampling keeps the spread of colours that the models will see at full size.
    const cv::Mat picked = resized(rgb, sizeAt(shrink), cv::INTER_NEAREST);
    foreground = cutShrunken(picked, allowedAt(picked.size()), shrink, options, models);
  }
  if (models.foreground.empty()) return resized(foreground, rgb.size(), cv::INTER_NEAREST) & allowed;

  const int steps = static_cast<int>(std::ceil(std::log2(shrink) - 0.4));
  for (int left = steps - 1; left >= 0; --left) {
    const ProgressStage stage(1 - 0.3 * (left + 1) / steps, 1 - 0.3 * left / steps);
    const double factor = std::pow(shrink, 1.0 * left / steps);
    const cv::Size size = sizeAt(factor);
    const CutProblem problem{resized(rgb, size, cv::INTER_AREA), allowedAt(size), models, factor};
    foreground =
        refineCut(problem, (resized(foreground, size, cv::INTER_LINEAR) > 127) & problem.allowed, left == steps - 1);
  }
  return foreground;
}

// Returns the selection's bounding box, extended by half its size on each side. Cropping to it saves a small object
// from being shrunk because of distant pixels.
cv::Rect surroundings(const cv::Mat& allowed) {
  const cv::Rect box = cv::boundingRect(allowed);
  const int x = std::max(box.width / 2, kLeastSurround), y = std::max(box.height / 2, kLeastSurround);
  return cv::Rect(box.x - x, box.y - y, box.width + 2 * x, box.height + 2 * y) & cv::Rect({}, allowed.size());
}

}  // namespace

void grabCut(const Selection& selection, const GrabCutOptions& options, uint8_t* mask) {
  const cv::Mat allowed = flagPlane(selection) != 0;
  if (static_cast<size_t>(cv::countNonZero(allowed)) == allowed.total()) {
    throw Error("ERR_INVALID_VALUE", "rect covers the whole image; leave some background outside it to learn from");
  }
  const cv::Mat rgb = visibleBytes(selection.image(), 3);
  const auto isSmall = [&](const cv::Rect& area) { return options.fullResolution || area.area() <= 2 * kCoarsePixels; };
  cv::Rect area({}, rgb.size());
  if (!isSmall(area)) area = surroundings(allowed);

  const cv::Mat foreground = isSmall(area) ? cutWithOpenCv(rgb(area), allowed(area), options)
                                           : cutCoarseToFine(rgb(area), allowed(area), options);
  cv::Mat out(rgb.size(), CV_8U, mask);
  foreground.copyTo(out.setTo(0)(area));
}

}  // namespace tristim
