#include "barcode/picture.h"

#include <limits>
#include <opencv2/imgproc.hpp>

#include "core/opencv.h"
#include "pixels/convert.h"

namespace tristim {
namespace {

cv::Mat stretched(const cv::Mat& picture, const cv::Size& size) {
  if (size == picture.size()) return picture;
  cv::Mat result;
  const bool shrinks = size.width < picture.cols || size.height < picture.rows;
  cv::resize(picture, result, size, 0, 0, shrinks ? cv::INTER_AREA : cv::INTER_NEAREST);
  return result;
}

}  // namespace

void drawBarcode(const ImageView& samples, size_t rows, const MutableImageView& out) {
  require(rows > 0 && rows <= samples.pixels() && samples.pixels() <= std::numeric_limits<int>::max(),
          "the samples must fill a column");
  const cv::Mat folded = asMat({samples.data, rows, samples.pixels() / rows, samples.channels, samples.depth}).t();
  const cv::Size size = asMat(out).size();
  const cv::Mat picture = stretched(stretched(folded, {size.width, folded.rows}), size);
  convertImage({picture.data, out.width, out.height, samples.channels, samples.depth}, out);
}

void barcodeGray(const ImageView& image, const MutableImageView& out) {
  requireSameSize(image, out);
  require(image.channels == 3 && out.channels == 1 && image.depth == out.depth, "grey is made from RGB of one depth");
  cv::Mat gray = asMat(out);
  cv::cvtColor(asMat(image), gray, cv::COLOR_RGB2GRAY);
}

}  // namespace tristim
