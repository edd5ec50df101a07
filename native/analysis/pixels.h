#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>

#include "core/image.h"
#include "kernels/analysis/nearest.h"
#include "kernels/pixels/tile_io.h"
#include "pixels/selection.h"

namespace tristim {

// R, G and B on the scale of an image. Grey fills all three.
using Color = std::array<double, 3>;

template <class Map>
Color each(const Color& color, Map map) {
  return {map(color[0]), map(color[1]), map(color[2])};
}

template <class Sample>
std::array<Sample, 3> colorAt(const ImageView& image, size_t index) {
  const Sample* pixel = image.samples<Sample>() + index * image.channels;
  const size_t step = image.channels < 3 ? 0 : 1;
  return {pixel[0], pixel[step], pixel[2 * step]};
}

inline Color colorAt(const ImageView& image, size_t index) {
  return withSampleType(image.depth, [&](auto zero) {
    const auto [r, g, b] = colorAt<decltype(zero)>(image, index);
    return Color{static_cast<double>(r), static_cast<double>(g), static_cast<double>(b)};
  });
}

template <class Sample>
bool isFinite(const std::array<Sample, 3>& color) {
  return std::is_integral_v<Sample> || (std::isfinite(color[0]) && std::isfinite(color[1]) && std::isfinite(color[2]));
}

// Calls visit({r, g, b}) for each selected, finite pixel among [begin, end).
template <class Sample, class Visit>
void forEachColor(const Selection& selection, size_t begin, size_t end, Visit&& visit) {
  selection.forEachRun(begin, end, [&](ImageView run) {
    for (size_t i = 0; i < run.width; ++i) {
      const auto color = colorAt<Sample>(run, i);
      if (isFinite(color)) visit(color);
    }
  });
}

// Calls visit(tile) for the selected pixels among [begin, end), with colours on the image's own scale.
template <class Visit>
void forEachValueTile(const Selection& selection, size_t begin, size_t end, Visit&& visit) {
  selection.forEachRun(begin, end, [&](const ImageView& run) {
    forEachTile(run, 0, run.width, [&](Tile& tile, size_t) {
      if (run.depth != Depth::kFloat32) restoreCodes(tile, whiteOf(run.depth));
      visit(tile);
    });
  });
}

// Returns the range that bins and cells divide evenly: the number of code values, or 1 for floats.
constexpr float spanOf(Depth depth) { return depth == Depth::kFloat32 ? 1 : whiteOf(depth) + 1; }

// Returns the pixels [begin, end) as an image of one row.
inline ImageView pixelRun(const ImageView& image, size_t begin, size_t end) {
  return {image.data + begin * image.pixelBytes(), end - begin, 1, image.channels, image.depth};
}

// A weighted total of colours or positions.
struct Mass {
  Color sum{};
  double weight = 0;

  template <class Point>
  void add(const Point& point, double times = 1) {
    for (size_t c = 0; c < 3; ++c) sum[c] += times * point[c];
    weight += times;
  }
  void merge(const Mass& other) {
    for (size_t c = 0; c < 3; ++c) sum[c] += other.sum[c];
    weight += other.weight;
  }
  Color mean() const { return weight == 0 ? Color{} : Color{sum[0] / weight, sum[1] / weight, sum[2] / weight}; }
};

// A colour, and the number of pixels that it stands for.
struct WeightedColor {
  Color color;
  double weight;
};

}  // namespace tristim
