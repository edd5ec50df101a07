#include <limits>
#include <span>

#include "binding/exports.h"
#include "video/frames.h"
#include "video/model_stack.h"
#include "video/motion.h"
#include "video/socket.h"

namespace tristim {
namespace {

constexpr size_t kLongestFrameSide = size_t{1} << 28;

float single(double value) { return static_cast<float>(value); }

Planes planesOf(const Args& args) {
  const std::vector<double> weights = args.numbers("weights", 2);
  const std::vector<double> siting = args.numbers("siting", 2);
  using Model = Planes::Model;
  Planes planes{
      .data = nullptr,
      .width = args.integer("width", 1, kLongestFrameSide),
      .height = args.integer("height", 1, kLongestFrameSide),
      .bits = static_cast<int>(args.integer("bits", 8, 16)),
      .model = args.choice<Model>("model", {{"ycbcr", Model::kYcbcr}, {"gbr", Model::kGbr}, {"gray", Model::kGray}}),
      .halfWidth = args.flag("halfWidth"),
      .halfHeight = args.flag("halfHeight"),
      .fieldChroma = args.flag("fieldChroma"),
      .limited = args.flag("limited"),
      .hasAlpha = args.flag("hasAlpha"),
      .redWeight = single(weights[0]),
      .blueWeight = single(weights[1]),
      .sitingX = single(siting[0]),
      .sitingY = single(siting[1]),
  };
  require(planes.halfWidth ? planes.model == Model::kYcbcr : !planes.halfHeight, "the sampling must be a known one");
  require(!planes.fieldChroma || (planes.halfHeight && planes.height > 2), "each field must have rows of chroma");
  const auto use = [&](auto samples) {
    require(samples.size() >= planes.samples() + Planes::kSlack, "the planes must fit their array");
    planes.data = samples.data();
  };
  if (planes.bits == 8)
    use(args.array<uint8_t>("data"));
  else
    use(args.array<uint16_t>("data"));
  return planes;
}

SourceFrame frameOf(const Args& job) {
  const Args args = job.record("planes");
  return {planesOf(args), args.has("program") ? &*args.handle<Program>("program") : nullptr};
}

ModelStack stackOf(const Args& args) {
  return {args.array<float>("stack"), args.integer("width", 1, kLongestFrameSide),
          args.integer("height", 1, kLongestFrameSide)};
}

Value decode(const Args& args) {
  planesToImage(frameOf(args), args.integer("x", 0, kLongestFrameSide), args.integer("y", 0, kLongestFrameSide),
                args.outputImage("out"));
  return {};
}

Value sum(const Args& args) {
  const auto field = [rect = args.record("rect")](const char* name, size_t least) {
    return rect.integer(name, least, kLongestFrameSide);
  };
  return Value::list(sumPlanes(frameOf(args), {field("x", 0), field("y", 0), field("width", 1), field("height", 1)},
                               args.flag("gray")));
}

Value encode(const Args& args) {
  Background background;
  if (args.has("background")) {
    const std::vector<double> color = args.numbers("background", 3);
    background = {single(color[0]), single(color[1]), single(color[2])};
  }
  imageToPlanes(args.image("image"), background, planesOf(args.record("planes")));
  return {};
}

Value transform(const Args& args) {
  transformPlanes(frameOf(args), planesOf(args.record("out")));
  return {};
}

Value resize(const Args& args) {
  if (args.has("nearestScale"))
    resizeNearest(args.image("image"), args.number("nearestScale"), args.outputImage("out"));
  else
    resizeBilinear(args.image("image"), args.outputImage("out"));
  return {};
}

Value flow(const Args& args) { return estimateFlow(args.image("a"), args.image("b"), args.array<float>("flow")); }

Value warp(const Args& args) {
  warpBetween(args.image("a"), args.image("b"), args.array<float>("flow"), single(args.number("t")),
              args.outputImage("out"));
  return {};
}

Value stack(const Args& args) {
  stackForModel(args.image("a"), args.image("b"), single(args.number("t")), stackOf(args));
  return {};
}

Value unstack(const Args& args) {
  unstackFromModel(stackOf(args), args.image("a"), args.image("b"), single(args.number("t")), args.outputImage("out"));
  return {};
}

Value halves(const Args& args) {
  convertHalves(args.array<float>("floats"), args.array<uint16_t>("halves"), args.flag("toHalves"));
  return {};
}

Value widen(const Args& args) {
  constexpr size_t kLargest = std::numeric_limits<int>::max();
  widenSocket(static_cast<int>(args.integer("descriptor", 0, kLargest)),
              static_cast<int>(args.integer("bytes", 0, kLargest)));
  return {};
}

const Export videoExports[] = {
    {Export::kJob, "planesToImage", decode}, {Export::kJob, "sumPlanes", sum},
    {Export::kJob, "imageToPlanes", encode}, {Export::kJob, "resizeFrame", resize},
    {Export::kJob, "estimateFlow", flow},    {Export::kJob, "warpBetween", warp},
    {Export::kJob, "stackForModel", stack},  {Export::kJob, "unstackFromModel", unstack},
    {Export::kJob, "convertHalves", halves}, {Export::kJob, "transformPlanes", transform},
    {Export::kCall, "widenSocket", widen},
};

}  // namespace
}  // namespace tristim
