#include "video/motion.h"

#include <algorithm>
#include <array>
#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>
#include <vector>

#include "core/opencv.h"
#include "core/parallel.h"
#include "kernels/pixels/tile_io.h"
#include "kernels/video/blend.h"
#include "pixels/convert.h"

namespace tristim {
namespace {

// OpenCV's search reads outside images that are too thin for its pyramid.
constexpr int kLeastSide = 64;
constexpr int kProbesASide = 64;

// Within a shot, following the flow leaves an error of 1 or 2 codes, and the two directions disagree on about a tenth
// of the picture at most. Across a cut the error is half of the picture's contrast, and they disagree nearly
// everywhere.
constexpr double kCutDisagreement = 0.5;
constexpr double kCutErrorOfContrast = 0.2;
constexpr double kLeastCutError = 3;
// The two flows of flat pictures never disagree, so a change of this many codes is always a cut.
constexpr double kCertainCutError = 40;

std::array<cv::Mat, 2> fieldsOf(const ImageView& a, const ImageView& b, std::span<float> flow) {
  requireSameSize(a, b);
  require(a.channels == b.channels && flow.size() == 4 * a.pixels(), "the frames and their flow must have one shape");
  const cv::Size size = asMat(a).size();
  return {cv::Mat(size, CV_32FC2, flow.data()), cv::Mat(size, CV_32FC2, flow.data() + 2 * a.pixels())};
}

cv::Mat paddedGray(const ImageView& image) {
  cv::Mat gray(asMat(image).size(), CV_8UC1);
  convertImage(image, {gray.data, image.width, image.height, 1, Depth::kUint8});
  if (std::min(gray.rows, gray.cols) >= kLeastSide) return gray;
  cv::Mat padded;
  cv::copyMakeBorder(gray, padded, 0, std::max(0, kLeastSide - gray.rows), 0, std::max(0, kLeastSide - gray.cols),
                     cv::BORDER_REPLICATE);
  return padded;
}

// Returns the largest change in a colour channel's mean, in 8-bit codes.
double meanShift(const ImageView& a, const ImageView& b) {
  const cv::Scalar change = cv::mean(asMat(a)) / static_cast<double>(whiteOf(a.depth)) -
                            cv::mean(asMat(b)) / static_cast<double>(whiteOf(b.depth));
  double largest = 0;
  for (size_t c = 0; c < a.colorChannels(); ++c)
    largest = std::max(largest, 255 * std::abs(change[static_cast<int>(c)]));
  return largest;
}

bool flowFails(const std::array<cv::Mat, 2>& gray, const std::array<cv::Mat, 2>& fields) {
  const cv::Size size = fields[0].size();
  double probes = 0, error = 0, disagreeing = 0;
  for (int y = 0; y < size.height; y += std::max(1, size.height / kProbesASide)) {
    for (int x = 0; x < size.width; x += std::max(1, size.width / kProbesASide)) {
      const auto there = fields[0].at<cv::Point2f>(y, x);
      const cv::Point end(std::clamp(cvRound(static_cast<float>(x) + there.x), 0, size.width - 1),
                          std::clamp(cvRound(static_cast<float>(y) + there.y), 0, size.height - 1));
      error += std::abs(gray[0].at<uint8_t>(y, x) - gray[1].at<uint8_t>(end));
      if (cv::norm(there + fields[1].at<cv::Point2f>(end)) > 1 + cv::norm(there) / 4) ++disagreeing;
      ++probes;
    }
  }
  cv::Scalar mean, contrast;
  cv::meanStdDev(gray[0], mean, contrast);
  error /= probes;
  return error > kCertainCutError || (disagreeing > kCutDisagreement * probes &&
                                      error > std::max(kLeastCutError, kCutErrorOfContrast * contrast[0]));
}

// Holds warped rows of `image`. Each pixel is sampled at an offset of `reach` times the flow.
class WarpedRows {
 public:
  WarpedRows(const ImageView& image, const cv::Mat& positions, const cv::Mat& flow, float reach) : view_(image) {
    cv::Mat map;
    cv::scaleAdd(flow, reach, positions, map);
    cv::remap(asMat(image), pixels_, map, cv::noArray(), cv::INTER_LINEAR, cv::BORDER_REPLICATE);
    view_.data = pixels_.data;
    view_.height = static_cast<size_t>(pixels_.rows);
  }

  const ImageView& view() const { return view_; }

 private:
  cv::Mat pixels_;
  ImageView view_;
};

cv::Mat positionsOf(const cv::Range& rows, int width) {
  cv::Mat_<cv::Point2f> positions(rows.size(), width);
  for (int y = 0; y < rows.size(); ++y) {
    cv::Point2f* row = positions[y];
    for (int x = 0; x < width; ++x) row[x] = {static_cast<float>(x), static_cast<float>(rows.start + y)};
  }
  return positions;
}

}  // namespace

bool estimateFlow(const ImageView& a, const ImageView& b, std::span<float> flow) {
  std::array<cv::Mat, 2> fields = fieldsOf(a, b, flow);
  const std::array<cv::Mat, 2> gray{paddedGray(a), paddedGray(b)};
  parallelFor(2, 1, [&](const Chunk& way) {
    // The matrix must be empty. OpenCV would take one of the right size as the initial flow.
    cv::Mat found;
    cv::DISOpticalFlow::create(cv::DISOpticalFlow::PRESET_MEDIUM)->calc(gray[way.index], gray[1 - way.index], found);
    found(cv::Rect({}, fields[way.index].size())).copyTo(fields[way.index]);
  });
  return meanShift(a, b) > kCertainCutError || flowFails(gray, fields);
}

void warpBetween(ImageView a, ImageView b, std::span<float> flow, float t, const MutableImageView& out) {
  const std::array<cv::Mat, 2> fields = fieldsOf(a, b, flow);
  requireSameSize(a, out);
  std::vector<uint8_t> original;
  for (ImageView* frame : {&a, &b}) {
    if (frame->data != out.data) continue;
    if (original.empty()) original.assign(frame->data, frame->data + frame->bytes());
    frame->data = original.data();
  }

  // Each flow field gives an estimate of the frame. They differ at the edges of moving objects, where their mean is
  // safest.
  parallelFor(a.height, chunkCount(kPixelGrain, a.width), [&](const Chunk& band) {
    const cv::Range rows(static_cast<int>(band.begin), static_cast<int>(band.end));
    const cv::Mat positions = positionsOf(rows, fields[0].cols);
    const cv::Mat forward = fields[0].rowRange(rows), backward = fields[1].rowRange(rows);
    const WarpedRows warped[] = {{a, positions, forward, -t},
                                 {a, positions, backward, t},
                                 {b, positions, forward, 1 - t},
                                 {b, positions, backward, t - 1}};
    Tile other, later;
    forEachTile(warped[0].view(), 0, warped[0].view().pixels(), [&](Tile& tile, size_t first) {
      loadTile(warped[1].view(), first, tile.count, other);
      blendTiles(tile, other, 0.5F);
      loadTile(warped[2].view(), first, tile.count, later);
      loadTile(warped[3].view(), first, tile.count, other);
      blendTiles(later, other, 0.5F);
      blendTiles(tile, later, t);
      storeTile(tile, out, band.begin * a.width + first);
    });
  });
}

}  // namespace tristim
