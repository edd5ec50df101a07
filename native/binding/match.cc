#include <algorithm>
#include <limits>
#include <utility>

#include "binding/exports.h"
#include "match/channel_curves.h"
#include "match/idt.h"
#include "match/nearest_cdl.h"
#include "match/regrain.h"
#include "match/smooth_lut.h"
#include "match/solvers.h"
#include "match/statistics.h"

namespace tristim {
namespace {

constexpr size_t kMostSamples = size_t{1} << 20;

Matrix3 matrixOf(const Args& args, std::string_view name) {
  Matrix3 matrix;
  std::ranges::copy(args.numbers(name, matrix.size()), matrix.begin());
  return matrix;
}

ColorSource colorsOf(const Args& args) {
  return {Selection(args, "image", "mask"), args.has("program") ? args.handle<Program>("program") : nullptr};
}

uint32_t seedOf(const Args& args) {
  return static_cast<uint32_t>(args.integer("seed", 0, std::numeric_limits<uint32_t>::max()));
}

Value covarianceOf(const double (&scatter)[3][3], double count) {
  Value::List entries;
  for (size_t i = 0; i < 9; ++i) entries.emplace_back(scatter[i / 3][i % 3] / std::max(count - 1, 1.0));
  return entries;
}

Value describeMoments(const Moments& moments) {
  return Value::record({{"count", moments.count},
                        {"mean", Value::list(moments.mean)},
                        {"covariance", covarianceOf(moments.scatter, moments.count)}});
}

Value momentsJob(const Args& args) { return describeMoments(measureMoments(colorsOf(args))); }

Value pairsJob(const Args& args) {
  const PairedMoments pairs = measurePairs(colorsOf(args.record("source")), colorsOf(args.record("reference")));
  return Value::record({{"source", describeMoments(pairs.source)},
                        {"reference", describeMoments(pairs.reference)},
                        {"cross", covarianceOf(pairs.cross, pairs.source.count)}});
}

Value drawJob(const Args& args) {
  return Value::typedArray(
      drawColors(Selection(args, "image", "mask"), args.integer("count", 1, kMostSamples), seedOf(args)));
}

Value curvesJob(const Args& args) {
  CurveSettings settings;
  if (args.has("knots")) settings.knots = args.integer("knots", 2, 65537);
  if (args.has("neutral")) settings.neutral = static_cast<float>(args.number("neutral"));
  settings.gray = args.flag("gray");
  settings.easing = {static_cast<float>(args.number("strength")), static_cast<float>(args.number("slopeBeyond"))};
  settings.tabulate = args.flag("tabulate");
  ChannelCurves curves =
      fitChannelCurves(colorsOf(args.record("source")), colorsOf(args.record("reference")), settings);
  Value::List tables;
  for (CurveTable& table : curves.tables) {
    tables.push_back(Value::record({{"low", table.low},
                                    {"high", table.high},
                                    {"halfDomain", table.halfDomain},
                                    {"places", Value::typedArray(std::move(table.places))},
                                    {"values", Value::typedArray(std::move(table.values))}}));
  }
  return Value::record({{"program", Value::handle(curves.program, curves.program->bytes())}, {"tables", tables}});
}

Value idtJob(const Args& args) {
  const auto colors = [&](std::string_view name) {
    const auto values = args.array<const float>(name);
    require(values.size() >= 3, "there must be a colour on each side");
    return std::vector(values.begin(), values.end());
  };
  Value::List rounds;
  for (IdtRound& round : fitIdt(colors("source"), colors("reference"), args.number("strength"), seedOf(args))) {
    Value::List tables;
    for (size_t c = 0; c < 3; ++c) {
      tables.push_back(Value::record(
          {{"low", round.low[c]}, {"high", round.high[c]}, {"values", Value::typedArray(std::move(round.tables[c]))}}));
    }
    rounds.push_back(Value::record({{"rotation", Value::list(round.rotation)}, {"tables", tables}}));
  }
  return rounds;
}

Value cdlJob(const Args& args) {
  const auto colors = args.array<const float>("colors");
  const auto wanted = args.array<const float>("wanted");
  require(colors.size() >= 3 && colors.size() == wanted.size(), "there must be a wanted colour for each colour");
  const NearestCdl cdl = findNearestCdl(colors, wanted, args.flag("clips"));
  return Value::record({{"slope", Value::list(cdl.slope)},
                        {"offset", Value::list(cdl.offset)},
                        {"power", Value::list(cdl.power)},
                        {"saturation", cdl.saturation},
                        {"error", Value::record({{"max", cdl.maxError}, {"mean", cdl.meanError}})}});
}

Value smoothJob(const Args& args) {
  const auto colors = args.array<const float>("colors");
  const auto wanted = args.array<const float>("wanted");
  require(colors.size() >= 3 && colors.size() == wanted.size(), "there must be a wanted colour for each colour");
  return Value::typedArray(fitSmoothLut(colors, wanted));
}

Value applyOnceJob(const Args& args) {
  // This runs a copy of the program, so that any colour table is freed now and not at the next garbage collection.
  Program(args.handle<Program>("program")->steps()).apply(args.image("image"), args.outputImage("out"));
  return {};
}

Value regrainJob(const Args& args) {
  applyWithRegrain(*args.handle<Program>("program"), args.image("image"), args.outputImage("out"));
  return {};
}

Value wassersteinJob(const Args& args) {
  const size_t size = args.integer("dimensions", 1, 256);
  const auto gaussian = [size](const Args& fields) {
    return NormalDistribution{fields.numbers("mean", size), fields.numbers("covariance", size * size)};
  };
  return wassersteinDistance(gaussian(args.record("a")), gaussian(args.record("b")));
}

Value chainCall(const Args& args) {
  std::vector<Step> steps = args.handle<Program>("first")->steps();
  for (const Step& step : args.handle<Program>("second")->steps()) steps.push_back(step);
  // The size is 0 because the tables are shared with the two programs, which already count them.
  return Value::handle(std::make_shared<Program>(std::move(steps)), 0);
}

Value blendCall(const Args& args) {
  const auto blend = [whole = args.handle<Program>("program"),
                      share = static_cast<float>(args.number("strength"))](Tile& tile) {
    Tile moved = tile;
    whole->run(moved);
    for (size_t c = 0; c < 3; ++c) {
      for (size_t i = 0; i < tile.paddedCount(); ++i)
        tile.plane[c][i] += share * (moved.plane[c][i] - tile.plane[c][i]);
    }
  };
  return Value::handle(std::make_shared<Program>(std::vector<Step>{{"blend", blend, 30, true}}), 0);
}

Value mklCall(const Args& args) { return Value::list(solveMkl(matrixOf(args, "source"), matrixOf(args, "reference"))); }

Value mvgdCall(const Args& args) { return Value::list(solveMvgd(matrixOf(args, "source"), matrixOf(args, "cross"))); }

const Export matchExports[] = {
    {Export::kJob, "measureMoments", momentsJob},
    {Export::kJob, "measurePairs", pairsJob},
    {Export::kJob, "drawColors", drawJob},
    {Export::kJob, "fitCurves", curvesJob},
    {Export::kJob, "fitIdt", idtJob},
    {Export::kJob, "findNearestCdl", cdlJob},
    {Export::kJob, "fitSmoothLut", smoothJob},
    {Export::kJob, "applyOnce", applyOnceJob},
    {Export::kJob, "applyWithRegrain", regrainJob},
    {Export::kJob, "wassersteinDistance", wassersteinJob},
    {Export::kCall, "chainPrograms", chainCall},
    {Export::kCall, "blendProgram", blendCall},
    {Export::kCall, "solveMkl", mklCall},
    {Export::kCall, "solveMvgd", mvgdCall},
};

}  // namespace
}  // namespace tristim
