#include "sim/point_cloud.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>

#include "core/parallel.h"
#include "kernels/sim/false_color.h"

namespace tristim {
namespace {

using Point = std::array<float, 3>;

std::optional<Point> pointAt(const ImageView& geometry, size_t pixel, const std::optional<PinholeCamera>& camera) {
  const float* samples = geometry.samples<float>() + pixel * geometry.channels;
  Point point{};
  if (camera) {
    const double depth = samples[0];
    if (!(depth > 0 && depth < kBackgroundDepth)) return {};
    const size_t row = pixel / geometry.width;
    const double x = (static_cast<double>(pixel % geometry.width) + 0.5 - camera->centerX) * depth / camera->focalX;
    const double y = (camera->centerY - static_cast<double>(row) - 0.5) * depth / camera->focalY;
    for (size_t axis = 0; axis < 3; ++axis) {
      const double* m = &camera->pose[axis * 4];
      point[axis] = static_cast<float>(m[0] * x + m[1] * y - m[2] * depth + m[3]);
    }
  } else {
    std::copy_n(samples, 3, point.begin());
    if (point == Point{}) return {};
  }
  if (!std::isfinite(point[0] + point[1] + point[2])) return {};
  return point;
}

void append(const Point& point, const uint8_t* color, bool binary, Vertices& vertices) {
  char record[96];
  size_t length = sizeof point + 3;
  if (binary) {
    std::memcpy(record, point.data(), sizeof point);
    std::memcpy(record + sizeof point, color, 3);
  } else {
    length = std::snprintf(record, sizeof record, "%.9g %.9g %.9g %d %d %d\n", point[0], point[1], point[2], color[0],
                           color[1], color[2]);
    // Some hosts, such as Electron, set a locale with a decimal comma.
    std::replace(record, record + length, ',', '.');
  }
  vertices.bytes.insert(vertices.bytes.end(), record, record + length);
  ++vertices.count;
}

}  // namespace

Vertices listVertices(const ImageView& colors, const ImageView& geometry, const CloudSettings& settings) {
  requireSameSize(colors, geometry);
  require(colors.depth == Depth::kUint8 && colors.channels == 3, "colours must be 8-bit RGB");
  require(geometry.depth == Depth::kFloat32 && (settings.camera || geometry.channels >= 3), "geometry must be float");
  std::vector<Vertices> parts(chunkCount(colors.pixels(), kPixelGrain));
  parallelFor(colors.pixels(), kPixelGrain, [&](const Chunk& chunk) {
    Vertices part;
    uint32_t words[kRandomGroup];
    for (size_t pixel = chunk.begin; pixel < chunk.end; ++pixel) {
      if (pixel % kRandomGroup == 0) randomWords(settings.key, 0, pixel, kRandomGroup, words);
      if (words[pixel % kRandomGroup] >= settings.share * 0x1p32) continue;
      if (const auto point = pointAt(geometry, pixel, settings.camera))
        append(*point, colors.data + pixel * 3, settings.binary, part);
    }
    parts[chunk.index] = std::move(part);
  });
  Vertices all;
  for (const Vertices& part : parts) {
    all.count += part.count;
    all.bytes.insert(all.bytes.end(), part.bytes.begin(), part.bytes.end());
  }
  return all;
}

}  // namespace tristim
