#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "core/args.h"
#include "core/image.h"

namespace tristim {

// The pixels of an image that count in a statistic: those inside the mask, if there is one, whose alpha is above 0.
class Selection {
 public:
  explicit Selection(const ImageView& image);
  // `mask` names an optional field that holds a rectangle or a one-channel image.
  Selection(const Args& args, std::string_view image, std::string_view mask);

  const ImageView& image() const { return image_; }
  // The same mask over another image of the same size.
  Selection over(const ImageView& image) const;
  // What the mask leaves out. Transparent pixels still do not count.
  Selection inverted() const;
  // The same mask, whatever the alpha.
  Selection withTransparent() const;

  // Calls visit(pixels) for the selected pixels among [begin, end), in order, each time with a packed one-row image.
  // Long runs come in place and scattered pixels are gathered, so kernels need no mask of their own.
  void forEachRun(size_t begin, size_t end, const std::function<void(const ImageView&)>& visit) const;

  // Sets flags[i] to 1 if pixel first + i is selected, else to 0. For work that needs positions.
  void flag(size_t first, size_t count, uint8_t* flags) const;

 private:
  struct Rect {
    size_t x, y, width, height;
  };

  ImageView image_;
  std::optional<Rect> rect_;
  std::optional<ImageView> mask_;
  bool inverted_ = false;
  bool withTransparent_ = false;
};

}  // namespace tristim
