#include <algorithm>

#include "analysis/grabcut.h"
#include "analysis/highlights.h"
#include "analysis/letterbox.h"
#include "analysis/palette.h"
#include "analysis/pictures.h"
#include "analysis/quantize.h"
#include "analysis/regions.h"
#include "analysis/sampling.h"
#include "analysis/statistics.h"
#include "analysis/theme.h"
#include "analysis/watershed.h"
#include "binding/exports.h"
#include "core/task.h"

namespace tristim {
namespace {

constexpr size_t kMostColors = 65536;
constexpr size_t kLargestSeed = UINT32_MAX;
// A disk of this radius has 31,417 pixels, which a 16-bit lane can still count.
constexpr size_t kLargestRadius = 100;

double share(const Args& args, std::string_view name) {
  const double value = args.number(name);
  require(value >= 0 && value <= 1, "a share must be from 0 to 1");
  return value;
}

Selection selectionOf(const Args& args) {
  const Selection selection(args, "image", "mask");
  // Counts are 32 bits wide.
  if (selection.image().pixels() > UINT32_MAX) throw Error("ERR_LIMIT", "this works on at most 4294967295 pixels");
  return args.flag("invert") ? selection.inverted() : selection;
}

template <class T>
std::span<T> planeOf(const Args& args, std::string_view name, size_t pixels) {
  const std::span<T> plane = args.array<T>(name);
  require(plane.size() == pixels, "a plane must have one value for each pixel");
  return plane;
}

int smallInteger(const Args& args, std::string_view name, size_t least, size_t most) {
  return static_cast<int>(args.integer(name, least, most));
}

Value valueOf(const WeightedColor& color) {
  return Value::record({{"color", Value::list(color.color)}, {"count", color.weight}});
}

Value valueOf(const Extreme& extreme) {
  return Value::record(
      {{"color", Value::list(extreme.color)}, {"brightness", extreme.brightness}, {"x", extreme.x}, {"y", extreme.y}});
}

Value valueOf(const std::vector<WeightedColor>& colors) {
  Value::List list;
  for (const WeightedColor& color : colors) list.push_back(valueOf(color));
  return list;
}

Value meanColorJob(const Args& args) { return valueOf(meanColor(selectionOf(args))); }
Value medianColorJob(const Args& args) { return valueOf(medianColor(selectionOf(args))); }
Value dominantColorJob(const Args& args) { return valueOf(dominantColor(selectionOf(args))); }

Value modeColorJob(const Args& args) {
  require(args.number("binSize") > 0, "binSize must be above 0");
  const Mode mode = modeColor(selectionOf(args), args.number("binSize"));
  return Value::record({{"color", Value::list(mode.color)}, {"counts", Value::list(mode.counts)}});
}

Value histogramJob(const Args& args) {
  return Value::typedArray(histogram(selectionOf(args), args.integer("bins", 1, 65536)));
}

Value findExtremesJob(const Args& args) {
  const auto found = findExtremes(selectionOf(args), smallInteger(args, "blurSize", 1, INT16_MAX));
  return found ? Value::record({{"brightest", valueOf((*found)[0])}, {"darkest", valueOf((*found)[1])}}) : Value();
}

Value findBrightSpotsJob(const Args& args) {
  const Selection selection = selectionOf(args);
  KmeansOptions options;
  options.clusters = args.integer("clusters", 1, 255);
  options.seed = args.integer("seed", 0, kLargestSeed);
  Value::List spots;
  for (const auto& [x, y, colors] :
       findBrightSpots(selection, smallInteger(args, "blurSize", 1, INT16_MAX), share(args, "amount"), options,
                       planeOf<uint8_t>(args, "out", selection.image().pixels()).data())) {
    spots.push_back(
        Value::record({{"x", x}, {"y", y}, {"color", Value::list(colors.mean())}, {"count", colors.weight}}));
  }
  return spots;
}

Value findLetterboxJob(const Args& args) {
  const auto box = findLetterbox(selectionOf(args), args.number("threshold"));
  if (!box) return {};
  const auto& [columns, rows] = *box;
  return Value::record({{"x", columns.begin},
                        {"y", rows.begin},
                        {"width", columns.end - columns.begin},
                        {"height", rows.end - rows.begin}});
}

Value countSelectedJob(const Args& args) { return Value::typedArray(countSelectedByRow(selectionOf(args))); }

Value takePixelsJob(const Args& args) {
  const Selection selection = selectionOf(args);
  const MutableImageView out = args.outputImage("out");
  require(out.depth == selection.image().depth && out.channels == selection.image().channels,
          "out must have the image's depth and channels");
  if (!args.has("mode"))
    copySelected(selection, out);
  else
    (args.text("mode") == "flat" ? sampleFlat : sampleRowsAndColumns)(selection, args.integer("seed", 0, kLargestSeed),
                                                                      out);
  return {};
}

Value kmeansJob(const Args& args) {
  KmeansOptions options;
  options.clusters = args.integer("clusters", 1, kMostColors);
  options.maxIterations = args.integer("maxIterations", 1, INT32_MAX);
  options.epsilon = args.number("epsilon");
  options.attempts = args.integer("attempts", 1, UINT16_MAX);
  options.seed = args.integer("seed", 0, kLargestSeed);
  return valueOf(clusterColors(selectionOf(args), options));
}

Value extractPaletteJob(const Args& args) {
  return valueOf(
      extractPalette(selectionOf(args), args.integer("colors", 1, kMostColors), args.text("space") == "oklab"));
}

Value extractThemeJob(const Args& args) {
  Value::Record theme;
  for (const auto& [role, swatch] : extractTheme(selectionOf(args)))
    theme.emplace_back(role, Value::record({{"color", Value::list(swatch.color)}, {"share", swatch.weight}}));
  return theme;
}

Value quantizeJob(const Args& args) {
  const ImageView image = args.image("image");
  const MutableImageView out = args.outputImage("out");
  requireSameSize(image, out);
  const auto values = args.array<const float>("palette");
  std::vector<Center> palette;
  for (size_t i = 0; i + 3 <= values.size(); i += 3) palette.push_back({values[i], values[i + 1], values[i + 2]});
  require(!palette.empty(), "the palette must have a colour");
  (args.flag("dither") ? quantizeWithDither : quantize)(image, palette, out);
  return {};
}

Value watershedJob(const Args& args) {
  const ImageView image = args.image("image");
  const auto radius = [&](std::string_view name) { return smallInteger(args, name, 0, kLargestRadius); };
  return watershed(image,
                   {share(args, "minSegmentSize"), args.number("baseRatio"), radius("denoiseRadius"),
                    radius("gradientRadius"), radius("markerRadius"), args.flag("adaptive")},
                   planeOf<int32_t>(args, "labels", image.pixels()).data());
}

Value grabCutJob(const Args& args) {
  const Selection selection = selectionOf(args);
  grabCut(
      selection,
      {args.integer("iterations", 1, INT32_MAX), args.flag("fullResolution"), args.integer("seed", 0, kLargestSeed)},
      planeOf<uint8_t>(args, "out", selection.image().pixels()).data());
  return {};
}

// There may be very many regions, so they are returned as rows of numbers rather than as objects.
Value regionColorsJob(const Args& args) {
  const Selection selection = selectionOf(args);
  std::vector<double> rows;
  for (const auto& [label, region] :
       measureRegions(selection, planeOf<const int32_t>(args, "labels", selection.image().pixels()))) {
    const Color mean = region.colors.mean(), brightest = colorAt(selection.image(), region.brightest);
    rows.insert(rows.end(), {1.0 * label, region.colors.weight, mean[0], mean[1], mean[2], brightest[0], brightest[1],
                             brightest[2]});
  }
  return Value::typedArray(std::move(rows));
}

Value regionGraphJob(const Args& args) {
  const ImageView image = args.image("image");
  const auto labels = planeOf<const int32_t>(args, "labels", image.pixels());
  const size_t count = [&] {
    const ProgressStage stage(0, 0.2);
    return countLabels(labels).size();
  }();
  const ProgressStage stage(0.2, 1);
  std::vector<double> rows;
  for (const auto& [pair, border] : measureBorders(image, labels)) {
    const auto length = static_cast<double>(border.length);
    rows.insert(rows.end(), {1.0 * pair.first, 1.0 * pair.second, length, border.strength / length});
  }
  return Value::record({{"count", count}, {"rows", Value::typedArray(std::move(rows))}});
}

Value countLabelsJob(const Args& args) {
  std::vector<double> rows;
  for (const auto& [label, count] : countLabels(args.array<const int32_t>("labels")))
    rows.insert(rows.end(), {1.0 * label, static_cast<double>(count)});
  return Value::typedArray(std::move(rows));
}

Value regionMaskJob(const Args& args) {
  const auto labels = args.array<const int32_t>("labels");
  maskOfLabel(labels, smallInteger(args, "label", 0, INT32_MAX), planeOf<uint8_t>(args, "out", labels.size()).data());
  return {};
}

Value paintRegionsJob(const Args& args) {
  const MutableImageView out = args.outputImage("out");
  require(out.depth == Depth::kUint8 && out.channels >= 3, "out must be 8-bit colour");
  paintRegions(planeOf<const int32_t>(args, "labels", out.pixels()), args.array<const uint8_t>("colors"), out);
  return {};
}

Value clearUnselectedJob(const Args& args) {
  clearUnselected(selectionOf(args), args.outputImage("image"));
  return {};
}

Value shrinkImageJob(const Args& args) {
  const ImageView image = args.image("image");
  const MutableImageView out = args.outputImage("out");
  require(image.depth == Depth::kUint8 && out.depth == image.depth && out.channels == image.channels,
          "both images must be 8-bit, with the same channels");
  shrinkImage(image, out);
  return {};
}

const Export jobs[] = {
    {Export::kJob, "meanColor", meanColorJob},
    {Export::kJob, "medianColor", medianColorJob},
    {Export::kJob, "dominantColor", dominantColorJob},
    {Export::kJob, "modeColor", modeColorJob},
    {Export::kJob, "histogram", histogramJob},
    {Export::kJob, "findExtremes", findExtremesJob},
    {Export::kJob, "findBrightSpots", findBrightSpotsJob},
    {Export::kJob, "findLetterbox", findLetterboxJob},
    {Export::kJob, "countSelected", countSelectedJob},
    {Export::kJob, "takePixels", takePixelsJob},
    {Export::kJob, "kmeans", kmeansJob},
    {Export::kJob, "extractPalette", extractPaletteJob},
    {Export::kJob, "extractTheme", extractThemeJob},
    {Export::kJob, "quantize", quantizeJob},
    {Export::kJob, "watershed", watershedJob},
    {Export::kJob, "grabCut", grabCutJob},
    {Export::kJob, "regionColors", regionColorsJob},
    {Export::kJob, "regionGraph", regionGraphJob},
    {Export::kJob, "countLabels", countLabelsJob},
    {Export::kJob, "regionMask", regionMaskJob},
    {Export::kJob, "paintRegions", paintRegionsJob},
    {Export::kJob, "clearUnselected", clearUnselectedJob},
    {Export::kJob, "shrinkImage", shrinkImageJob},
};

}  // namespace
}  // namespace tristim
