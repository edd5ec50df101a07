#include "pixels/selection.h"

#include <algorithm>
#include <cstring>

#include "kernels/pixels/select.h"

namespace tristim {
namespace {

constexpr size_t kBlock = 2048;
constexpr size_t kLargestPixel = 16;

template <size_t kBytes>
void gather(const uint8_t* from, const uint8_t* flags, size_t count, uint8_t* to) {
  // This loop has no branch, because a mask's edge is unpredictable. An unselected pixel is overwritten by the next.
  for (size_t i = 0; i < count; ++i) {
    std::memcpy(to, from + i * kBytes, kBytes);
    to += flags[i] * kBytes;
  }
}

auto* gatherFor(size_t pixelBytes) {
  switch (pixelBytes) {
    case 1: return gather<1>;
    case 2: return gather<2>;
    case 3: return gather<3>;
    case 4: return gather<4>;
    case 6: return gather<6>;
    case 8: return gather<8>;
    case 12: return gather<12>;
    default: return gather<kLargestPixel>;
  }
}

}  // namespace

Selection::Selection(const ImageView& image) : image_(image) {}

Selection::Selection(const Args& args, std::string_view image, std::string_view mask) : image_(args.image(image)) {
  if (!args.has(mask)) return;
  const Args fields = args.record(mask);
  if (fields.has("data")) {
    mask_ = args.image(mask);
    requireSameSize(image_, *mask_);
    require(mask_->channels == 1, "a mask must have one channel");
  } else {
    const size_t x = fields.integer("x", 0, image_.width - 1);
    const size_t y = fields.integer("y", 0, image_.height - 1);
    rect_ = Rect{x, y, fields.integer("width", 1, image_.width - x), fields.integer("height", 1, image_.height - y)};
  }
}

Selection Selection::over(const ImageView& image) const {
  requireSameSize(image_, image);
  Selection other = *this;
  other.image_ = image;
  return other;
}

Selection Selection::inverted() const {
  Selection other = *this;
  other.inverted_ = !inverted_;
  return other;
}

Selection Selection::withTransparent() const {
  Selection other = *this;
  other.withTransparent_ = true;
  return other;
}

void Selection::flag(size_t first, size_t count, uint8_t* flags) const {
  std::memset(flags, rect_ ? 0 : 1, count);
  if (rect_) {
    const size_t end = first + count;
    const size_t rowsEnd = std::min(rect_->y + rect_->height, (end + image_.width - 1) / image_.width);
    for (size_t y = std::max(rect_->y, first / image_.width); y < rowsEnd; ++y) {
      const size_t from = std::max(first, y * image_.width + rect_->x);
      const size_t to = std::min(end, y * image_.width + rect_->x + rect_->width);
      if (from < to) std::memset(flags + (from - first), 1, to - from);
    }
  }
  if (mask_) keepNonZero(*mask_, first, count, flags);
  if (inverted_) std::for_each(flags, flags + count, [](uint8_t& flag) { flag ^= 1U; });
  if (image_.hasAlpha() && !withTransparent_) keepVisible(image_, first, count, flags);
}

void Selection::forEachRun(size_t begin, size_t end, const std::function<void(const ImageView&)>& visit) const {
  const auto emit = [&](const uint8_t* data, size_t count) {
    if (count > 0) visit({data, count, 1, image_.channels, image_.depth});
  };
  const auto at = [&](size_t pixel) { return image_.data + pixel * image_.pixelBytes(); };
  if (!rect_ && !mask_ && !inverted_ && !image_.hasAlpha()) return emit(at(begin), end - begin);
  if (rect_ && !inverted_) {
    begin = std::max(begin, rect_->y * image_.width);
    end = std::min(end, (rect_->y + rect_->height) * image_.width);
  }

  uint8_t flags[kBlock];
  alignas(64) uint8_t gathered[kBlock * kLargestPixel];
  for (size_t first = begin; first < end; first += kBlock) {
    const size_t count = std::min(kBlock, end - first);
    flag(first, count, flags);
    const size_t selected = countFlags(flags, count);
    if (selected == 0) continue;
    const auto start = static_cast<size_t>(static_cast<const uint8_t*>(std::memchr(flags, 1, count)) - flags);
    if (std::memchr(flags + start, 0, selected) == nullptr) {
      emit(at(first + start), selected);
    } else {
      gatherFor(image_.pixelBytes())(at(first), flags, count, gathered);
      emit(gathered, selected);
    }
  }
}

}  // namespace tristim
