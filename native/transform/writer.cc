#include "transform/writer.h"

#include <sstream>

namespace tristim {
namespace {

// Simplifying would turn a CDL without a power into a matrix, and lose its id.
constexpr auto kKeepingForm =
    static_cast<OCIO::OptimizationFlags>(OCIO::OPTIMIZATION_LOSSLESS & ~OCIO::OPTIMIZATION_SIMPLIFY_OPS);

OCIO::GroupTransformRcPtr operationsOf(const OCIO::Processor& processor) {
  return processor.getOptimizedProcessor(kKeepingForm)->createGroupTransform();
}

// Tried rather than asked, since OpenColorIO's own report of crosstalk misses a grade's saturation.
bool mixesChannels(const OCIO::Processor& processor) {
  if (processor.getOptimizedProcessor(OCIO::OPTIMIZATION_LOSSLESS)->hasChannelCrosstalk()) return true;
  const OCIO::ConstCPUProcessorRcPtr cpu = processor.getDefaultCPUProcessor();
  float colors[2][3] = {{0.4F, 0.3F, 0.2F}, {0.4F, 0.6F, 0.7F}};
  for (auto& color : colors) cpu->applyRGB(color);
  return colors[0][0] != colors[1][0];
}

// Changes no float, but makes the baker write a 3D LUT.
OCIO::TransformRcPtr traceOfCrosstalk() {
  auto transform = OCIO::MatrixTransform::Create();
  const double matrix[16] = {1, 1e-30, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  transform->setMatrix(matrix);
  return transform;
}

}  // namespace

std::string writeOperations(const OCIO::Processor& processor, const std::string& format) {
  std::ostringstream text;
  operationsOf(processor)->write(bareConfig(), format.c_str(), text);
  return text.str();
}

std::string bake(const OCIO::Processor& processor, const BakeSettings& settings) {
  // The baker only goes between colour spaces, so each transform becomes one.
  const OCIO::ConfigRcPtr config = editableCopy(*bareConfig());
  const auto addSpace = [&](const char* name, const OCIO::TransformRcPtr& fromInput) {
    const OCIO::ColorSpaceRcPtr space = OCIO::ColorSpace::Create();
    space->setName(name);
    if (fromInput) space->setTransform(fromInput, OCIO::COLORSPACE_DIR_FROM_REFERENCE);
    config->addColorSpace(space);
    return name;
  };

  const bool mayBeCurves = settings.format == "resolve_cube" && !settings.shaper && !mixesChannels(processor);
  const OCIO::GroupTransformRcPtr operations = operationsOf(processor);
  // Elsewhere a 1D LUT would ignore the shaper's range, and OpenColorIO cannot read back its own 1D Houdini files.
  if (!mayBeCurves) operations->appendTransform(traceOfCrosstalk());

  const OCIO::BakerRcPtr baker = OCIO::Baker::Create();
  baker->setInputSpace(addSpace("input", nullptr));
  baker->setTargetSpace(addSpace("target", operations));
  if (settings.shaper) {
    if (mixesChannels(*settings.shaper))
      throw Error("ERR_TRANSFORM",
                  "a shaper must treat each channel by itself, as a log curve does; this one mixes them");
    baker->setShaperSpace(addSpace("shaper", operationsOf(*settings.shaper)));
    baker->setShaperSize(static_cast<int>(settings.shaperSize));
  }
  baker->setConfig(config);
  baker->setFormat(settings.format.c_str());
  baker->setCubeSize(static_cast<int>(mayBeCurves ? settings.curveSize : settings.size));
  std::ostringstream text;
  baker->bake(text);
  return text.str();
}

}  // namespace tristim
