#include "transform/conversions.h"

#include <algorithm>

#include "binding/exports.h"
#include "transform/unsharp.h"

namespace tristim {
namespace {

template <void (*kConvert)(const ImageView&, const MutableImageView&, Clamp)>
Value transferJob(const Args& args) {
  kConvert(args.image("image"), args.outputImage("out"),
           args.choice<Clamp>("clamp", {{"none", Clamp::kNone}, {"black", Clamp::kBlack}, {"both", Clamp::kBoth}}));
  return {};
}

template <void (*kConvert)(const ImageView&, const MutableImageView&, const XyzMatrix&)>
Value labJob(const Args& args) {
  XyzMatrix matrix;
  std::ranges::copy(args.numbers("matrix", matrix.size()), matrix.begin());
  kConvert(args.image("image"), args.outputImage("out"), matrix);
  return {};
}

Value grayJob(const Args& args) {
  toGray(args.image("image"), args.outputImage("out"), static_cast<float>(args.number("red")),
         static_cast<float>(args.number("blue")));
  return {};
}

Value unsharpJob(const Args& args) {
  unsharpMask(args.image("image"), args.outputImage("out"), args.number("sigma"), args.number("amount"));
  return {};
}

const Export conversionsExports[] = {
    {Export::kJob, "srgbToLinear", transferJob<srgbToLinear>},
    {Export::kJob, "linearToSrgb", transferJob<linearToSrgb>},
    {Export::kJob, "toLab", labJob<srgbToLab>},
    {Export::kJob, "fromLab", labJob<labToSrgb>},
    {Export::kJob, "toGray", grayJob},
    {Export::kJob, "unsharpMask", unsharpJob},
};

}  // namespace
}  // namespace tristim
