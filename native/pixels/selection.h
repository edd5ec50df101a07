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
  // Returns a selection with the same mask over another image of the same size.
  Selection over(const ImageView& image) const;
  // Returns the pixels outside the mask. Transparent pixels still do not count.
  Selection inverted() const;
  // Returns a selection with the same mask that also includes transparent pixels.
  Selection withTransparent() const;

  // Calls visit(pixels) for the selected pixels in [begin, end), in order, each time with a packed one-row image. Long
  // runs are passed in place and scattered pixels are gathered, so kernels need no mask of their own.
  void forEachRun(size_t begin, size_t end, const std::function<void(const ImageView&)>& visit) const;

  // Sets flags[i] to 1 if pixel first + i is selected, and otherwise to 0. Use it when positions matter.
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
