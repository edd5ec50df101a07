#include "analysis/pictures.h"

#include <algorithm>
#include <opencv2/imgproc.hpp>
#include <vector>

#include "core/opencv.h"
#include "core/parallel.h"
#include "pixels/convert.h"

namespace tristim {

void paintRegions(std::span<const int32_t> labels, std::span<const uint8_t> colors, const MutableImageView& out) {
  // Outlines thicken with the picture, so that they still show when it is viewed whole.
  const size_t thickness = 1 + std::max(out.width, out.height) / 1600;
  parallelFor(out.height, chunkCount(kPixelGrain, out.width), [&](const Chunk& chunk) {
    for (size_t y = chunk.begin; y < chunk.end; ++y) {
      const int32_t* row = &labels[y * out.width];
      const int32_t* below = &labels[std::min(y + thickness, out.height - 1) * out.width];
      for (size_t x = 0; x < out.width; ++x) {
        const int32_t label = row[x];
        require(static_cast<size_t>(label) < colors.size() / 3, "every label must have a colour");
        const uint8_t* color = &colors[3 * static_cast<size_t>(label)];
        const bool isOutline = label != below[x] || label != row[std::min(x + thickness, out.width - 1)];
        const int ink = color[0] + 2 * color[1] + color[2] > 4 * 160 ? 0 : 255;
        for (size_t c = 0; c < 3; ++c)
          out.data[(y * out.width + x) * out.channels + c] =
              isOutline ? static_cast<uint8_t>((color[c] + ink) / 2) : color[c];
      }
    }
  });
}

void clearUnselected(const Selection& selection, const MutableImageView& out) {
  parallelFor(out.pixels(), kPixelGrain, [&](const Chunk& chunk) {
    std::vector<uint8_t> flags(chunk.end - chunk.begin);
    selection.flag(chunk.begin, flags.size(), flags.data());
    const auto pixelOf = [&](auto flag) {
      return out.data + (chunk.begin + static_cast<size_t>(flag - flags.begin())) * out.pixelBytes();
    };
    for (auto end = flags.begin(); end != flags.end();) {
      const auto begin = std::find(end, flags.end(), 0);
      end = std::find(begin, flags.end(), 1);
      std::fill(pixelOf(begin), pixelOf(end), 0);
    }
  });
}

void shrinkImage(const ImageView& image, const MutableImageView& out) {
  cv::Mat small = asMat(out);
  if (!image.hasAlpha()) return cv::resize(asMat(image), small, small.size(), 0, 0, cv::INTER_AREA);
  cv::Mat rgba(asMat(image).size(), CV_8UC4);
  convertImage(image, {rgba.data, image.width, image.height, 4, Depth::kUint8});
  cv::cvtColor(rgba, rgba, cv::COLOR_RGBA2mRGBA);
  cv::resize(rgba, rgba, small.size(), 0, 0, cv::INTER_AREA);
  cv::cvtColor(rgba, rgba, cv::COLOR_mRGBA2RGBA);
  convertImage({rgba.data, out.width, out.height, 4, Depth::kUint8}, out);
}

}  // namespace tristim
