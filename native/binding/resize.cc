#include "transform/resize.h"

#include "binding/exports.h"

namespace tristim {
namespace {

Value resizeImage(const Args& args) {
  const auto programNamed = [&](const char* name) {
    return args.has(name) ? args.handle<Program>(name).get() : nullptr;
  };
  const auto alpha = args.choice<AlphaWeighting>("alpha", {{"straight", AlphaWeighting::kStraight},
                                                           {"keepingGlow", AlphaWeighting::kKeepingGlow},
                                                           {"none", AlphaWeighting::kNone}});
  resize(args.image("image"), args.outputImage("out"),
         {programNamed("decode"), programNamed("encode"), alpha, args.flag("isSharp")});
  return {};
}

const Export resizeJob{Export::kJob, "resizeImage", resizeImage};

}  // namespace
}  // namespace tristim
