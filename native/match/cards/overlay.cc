#include "match/cards/overlay.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "core/opencv.h"
#include "pixels/convert.h"

namespace tristim {
namespace {

// OpenCV draws between pixels when given this many bits of fraction.
constexpr int kFractionBits = 4;
constexpr double kLeastTextHeight = 5;

// Everything gets a black edge, so that it shows on any colour.
class Pen {
 public:
  Pen(cv::Mat canvas, double width) : canvas_(std::move(canvas)), width_(std::clamp(cvRound(width), 1, 64)) {}

  void line(const std::vector<Point>& points, bool isClosed, const Rgb& color) {
    std::vector<cv::Point> fixed;
    fixed.reserve(points.size());
    for (const auto& [x, y] : points) fixed.emplace_back(toFixed(x), toFixed(y));
    cv::polylines(canvas_, fixed, isClosed, cv::Scalar(), width_ + 1 + width_ / 2, cv::LINE_AA, kFractionBits);
    cv::polylines(canvas_, fixed, isClosed, scalarOf(color), width_, cv::LINE_AA, kFractionBits);
  }

  void text(const std::string& words, Point center, double height) {
    if (height < kLeastTextHeight || words.empty()) return;
    const double scale = cv::getFontScaleFromHeight(cv::FONT_HERSHEY_SIMPLEX, cvRound(height), 1);
    const cv::Size size = cv::getTextSize(words, cv::FONT_HERSHEY_SIMPLEX, scale, width_, nullptr);
    const cv::Point start(cvRound(center.x) - size.width / 2, cvRound(center.y) + size.height / 2);
    cv::putText(canvas_, words, start, cv::FONT_HERSHEY_SIMPLEX, scale, cv::Scalar(), 2 * width_ + 1, cv::LINE_AA);
    cv::putText(canvas_, words, start, cv::FONT_HERSHEY_SIMPLEX, scale, scalarOf({1, 1, 1}), width_, cv::LINE_AA);
  }

 private:
  static int toFixed(double coordinate) { return cvRound((coordinate - 0.5) * (1 << kFractionBits)); }
  static cv::Scalar scalarOf(const Rgb& color) { return {255 * color[0], 255 * color[1], 255 * color[2]}; }

  cv::Mat canvas_;
  int width_;
};

}  // namespace

void drawCard(const ImageView& image, CardType type, const Quad& corners, const std::vector<PatchMark>& marks,
              const MutableImageView& target) {
  const Layout& layout = layoutOf(type);
  require(target.channels == 3 && target.depth == Depth::kUint8, "an overlay is 8-bit RGB");
  require(marks.size() == layout.patches.size(), "each patch needs a mark");
  const auto reach = static_cast<double>(4 * (target.width + target.height));
  for (const auto& [x, y] : corners)
    require(std::abs(x) < reach && std::abs(y) < reach, "a corner is far outside the image");
  convertImage(image, target);

  const Homography place(layout.size, corners);
  const double unit = std::sqrt(areaOf(corners) / (layout.size.x * layout.size.y));
  Pen pen(asMat(target), unit / 45);
  pen.line({corners.begin(), corners.end()}, true, {1, 1, 1});
  for (size_t i = 0; i < marks.size(); ++i) {
    const PatchArea& area = layout.patches[i];
    const auto at = [&](double x, double y) {
      return place(area.center + Point{x * area.size.x, y * area.size.y} * 0.5);
    };
    pen.line({at(-1, -1), at(1, -1), at(1, 1), at(-1, 1)}, true, marks[i].color);
    if (marks[i].isCrossedOut) {
      pen.line({at(-1, -1), at(1, 1)}, false, marks[i].color);
      pen.line({at(1, -1), at(-1, 1)}, false, marks[i].color);
    }
    pen.text(marks[i].label, at(0, 0), 0.18 * unit);
  }
}

}  // namespace tristim
