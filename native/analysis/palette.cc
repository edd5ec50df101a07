#include "analysis/palette.h"

#include <algorithm>

#include "analysis/weighted_colors.h"
#include "core/parallel.h"
#include "core/task.h"

namespace tristim {
namespace {

using Colors = std::vector<WeightedColor>;
using Matrix = std::array<Color, 3>;

// With this many cells to a cluster, those that straddle two clusters hardly matter.
constexpr size_t kCellsPerCluster = 32;
constexpr size_t kLeastCells = 512;
// Squares of this still fit a float.
constexpr double kLargestValue = 1e15;
constexpr size_t kPaletteRounds = 32;
// As a fraction of white.
constexpr double kPaletteEpsilon = 0.25 / 255;

// Ottosson, "A perceptual color space for image processing", 2020.
constexpr Matrix kToLms{{{0.4122214708, 0.5363325363, 0.0514459929},
                         {0.2119034982, 0.6806995451, 0.1073969566},
                         {0.0883024619, 0.2817188376, 0.6299787005}}};
constexpr Matrix kToOklab{{{0.2104542553, 0.7936177850, -0.0040720468},
                           {1.9779984951, -2.4285922050, 0.4505937099},
                           {0.0259040371, 0.7827717662, -0.8086757660}}};
constexpr Matrix kFromOklab{
    {{1, 0.3963377774, 0.2158037573}, {1, -0.1055613458, -0.0638541728}, {1, -0.0894841775, -1.2914855480}}};
constexpr Matrix kFromLms{{{4.0767416621, -3.3077115913, 0.2309699292},
                           {-1.2684380046, 2.6097574011, -0.3413193965},
                           {-0.0041960863, -0.7034186147, 1.7076147010}}};

Color multiply(const Matrix& m, const Color& v) {
  const auto row = [&](size_t i) { return m[i][0] * v[0] + m[i][1] * v[1] + m[i][2] * v[2]; };
  return {row(0), row(1), row(2)};
}

template <class Map>
Color each(const Color& color, Map map) {
  return {map(color[0]), map(color[1]), map(color[2])};
}

Color toOklab(const Color& color, double white) {
  const Color linear = each(color, [white](double v) {
    return v / white <= 0.04045 ? v / white / 12.92 : std::pow((v / white + 0.055) / 1.055, 2.4);
  });
  return multiply(kToOklab, each(multiply(kToLms, linear), [](double v) { return std::cbrt(v); }));
}

Color fromOklab(const Color& oklab, double white) {
  const Color linear = multiply(kFromLms, each(multiply(kFromOklab, oklab), [](double v) { return v * v * v; }));
  return each(linear, [white](double v) {
    return white * (v <= 0.0031308 ? 12.92 * v : 1.055 * std::pow(v, 1 / 2.4) - 0.055);
  });
}

// Calls cluster(colours) unless the image has so few that they are the answer.
template <class Cluster>
Colors reduce(const Selection& selection, size_t count, Cluster cluster) {
  Colors colors = [&] {
    const ProgressStage stage(0, 0.6);
    return weightedColors(selection, std::max(kLeastCells, kCellsPerCluster * count));
  }();
  if (colors.size() <= count) {
    sortByFallingWeight(colors);
    return colors;
  }
  for (auto& [color, weight] : colors)
    color = each(color, [](double v) { return std::clamp(v, -kLargestValue, kLargestValue); });
  const ProgressStage stage(0.6, 1);
  return cluster(colors);
}

}  // namespace

Colors clusterColors(const Selection& selection, const KmeansOptions& options) {
  return reduce(selection, options.clusters, [&](const Colors& colors) { return kmeans(colors, options); });
}

Colors extractPalette(const Selection& selection, size_t count, bool inOklab) {
  const Depth depth = selection.image().depth;
  const double white = whiteOf(depth);
  const auto storable = [&](const Color& color) {
    return each(color, [&](double v) -> double {
      return depth == Depth::kFloat32 ? static_cast<float>(v) : std::round(std::min(std::max(0.0, v), white));
    });
  };
  return reduce(selection, count, [&](Colors& colors) {
    KmeansOptions options{count, kPaletteRounds, kPaletteEpsilon * white, 1, 0, storable};
    if (!inOklab) return kmeans(colors, options);

    parallelFor(colors.size(), 2048, [&](const Chunk& chunk) {
      for (size_t i = chunk.begin; i < chunk.end; ++i) colors[i].color = toOklab(colors[i].color, white);
    });
    options.epsilon = kPaletteEpsilon / 2;
    options.snap = [&](const Color& oklab) { return toOklab(storable(fromOklab(oklab, white)), white); };
    Colors palette = kmeans(colors, options);
    for (auto& [color, weight] : palette) color = storable(fromOklab(color, white));
    return palette;
  });
}

}  // namespace tristim
