#include "transform/shader.h"

#include "binding/exports.h"

namespace tristim {
namespace {

Value splitForShader(const Args& args) {
  const auto language = args.choice<OCIO::GpuLanguage>("language", {{"glsl-es-3.0", OCIO::GPU_LANGUAGE_GLSL_ES_3_0},
                                                                    {"glsl-4.0", OCIO::GPU_LANGUAGE_GLSL_4_0},
                                                                    {"hlsl", OCIO::GPU_LANGUAGE_HLSL_DX11}});
  return withOcio("ERR_TRANSFORM", [&](const OcioScope&) {
    return shaderParts(*args.handle<Held<OCIO::Processor>>("resolved")->get(), language, args.text("prefix"));
  });
}

const Export shaderJob{Export::kJob, "shaderParts", splitForShader};

}  // namespace
}  // namespace tristim
