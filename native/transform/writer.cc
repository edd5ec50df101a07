#include "transform/writer.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <sstream>
#include <vector>

#include "kernels/transform/lut1d.h"
#include "transform/lower.h"
#include "transform/program.h"

namespace tristim {
namespace {

// OpenColorIO 2.5 can write this format, and 2.1 cannot.
constexpr const char* kCurvesOnlyFormat = "spi1d";

// Simplifying would turn a CDL without a power into a matrix, and lose its id.
constexpr auto kKeepingForm =
    static_cast<OCIO::OptimizationFlags>(kLosslessOptimization & ~OCIO::OPTIMIZATION_SIMPLIFY_OPS);

OCIO::GroupTransformRcPtr operationsOf(const OCIO::Processor& processor) {
  return processor.getOptimizedProcessor(kKeepingForm)->createGroupTransform();
}

Steps exactSteps(const OCIO::ConstProcessorRcPtr& processor) { return lower(processor, kLosslessOptimization); }

// This also tests two colours, because OpenColorIO's own report of crosstalk misses a grade's saturation.
bool mixesChannels(const OCIO::ConstProcessorRcPtr& processor) {
  if (hasMarkers(*processor)) {
    const Steps steps = exactSteps(processor);
    return std::any_of(steps.begin(), steps.end(), [](const Step& step) { return step.mixesColors; });
  }
  if (processor->getOptimizedProcessor(kLosslessOptimization)->hasChannelCrosstalk()) return true;
  const OCIO::ConstCPUProcessorRcPtr cpu = processor->getDefaultCPUProcessor();
  float colors[2][3] = {{0.4F, 0.3F, 0.2F}, {0.4F, 0.6F, 0.7F}};
  for (auto& color : colors) cpu->applyRGB(color);
  return colors[0][0] != colors[1][0];
}

void applySteps(const Steps& steps, std::vector<float>& colors) {
  const MutableImageView image{reinterpret_cast<uint8_t*>(colors.data()), colors.size() / 3, 1, 3, Depth::kFloat32};
  Program(steps).apply(image, image);
}

void requireFinite(const std::vector<float>& values) {
  if (!std::all_of(values.begin(), values.end(), [](float value) { return std::isfinite(value); }))
    throw Error("ERR_TRANSFORM", "the transform gives NaN or infinity between 0 and 1, which a LUT cannot hold");
}

// The baker would run the transform on one thread and could not be cancelled, so we compute the nodes for it.
OCIO::TransformRcPtr sampledCube(const Steps& steps, size_t size) {
  const size_t nodes = size * size * size;
  std::vector<float> values;
  values.reserve(3 * nodes);
  for (size_t i = 0; i < nodes; ++i) {
    for (const size_t index : {i / (size * size), i / size % size, i % size})
      values.push_back(static_cast<float>(index) / static_cast<float>(size - 1));
  }
  applySteps(steps, values);
  requireFinite(values);
  const auto lut = OCIO::Lut3DTransform::Create(size);
  for (size_t i = 0; i < nodes; ++i)
    lut->setValue(i / (size * size), i / size % size, i % size, values[3 * i], values[3 * i + 1], values[3 * i + 2]);
  return lut;
}

// A half-domain table covers every number, and any other covers 0 to 1.
OCIO::TransformRcPtr sampledCurves(const Steps& steps, size_t length, bool halfDomain) {
  // A new table is the identity, so it holds its own inputs.
  const auto lut = OCIO::Lut1DTransform::Create(length, halfDomain);
  std::vector<float> values(3 * length);
  for (size_t i = 0; i < length; ++i) lut->getValue(i, values[3 * i], values[3 * i + 1], values[3 * i + 2]);
  applySteps(steps, values);
  if (!halfDomain) requireFinite(values);
  constexpr float kLargest = std::numeric_limits<float>::max();
  for (float& value : values) value = std::isnan(value) ? 0 : std::clamp(value, -kLargest, kLargest);
  for (size_t i = 0; i < length; ++i) lut->setValue(i, values[3 * i], values[3 * i + 1], values[3 * i + 2]);
  return lut;
}

// The baker optimises by its own rules, so it must not be given a gamma that it would merge wrongly.
bool bakerCanRun(const OCIO::Processor& processor) {
  if (hasMarkers(processor)) return false;
  if (!kMergesGammasWrongly) return true;
  const OCIO::GroupTransformRcPtr operations = processor.createGroupTransform();
  for (int i = 0; i < operations->getNumTransforms(); ++i) {
    const auto* gamma = dynamic_cast<const OCIO::ExponentTransform*>(operations->getTransform(i).get());
    if (gamma != nullptr && gamma->getNegativeStyle() == OCIO::NEGATIVE_PASS_THRU) return false;
  }
  return true;
}

// Returns operations that OpenColorIO can run, and that agree with the processor wherever the baker samples them.
OCIO::TransformRcPtr bakerInput(const OCIO::ConstProcessorRcPtr& processor, const OCIO::TransformRcPtr& shaper,
                                bool isCurves, const BakeSettings& settings) {
  if (!shaper && !isCurves) return sampledCube(exactSteps(processor), settings.size);
  // The baker takes any CDL to mix channels, and would refuse one in a format that holds only curves.
  if (bakerCanRun(*processor) && settings.format != kCurvesOnlyFormat) return operationsOf(*processor);
  if (isCurves) return sampledCurves(exactSteps(processor), settings.curveSize, false);
  Steps fromShaped = exactSteps(bareConfig()->getProcessor(shaper, OCIO::TRANSFORM_DIR_INVERSE));
  append(fromShaped, exactSteps(processor));
  auto group = OCIO::GroupTransform::Create();
  group->appendTransform(shaper);
  group->appendTransform(sampledCube(fromShaped, settings.size));
  return group;
}

OCIO::TransformRcPtr bakerShaper(const OCIO::ConstProcessorRcPtr& shaper) {
  if (!shaper) return nullptr;
  if (mixesChannels(shaper))
    throw Error("ERR_TRANSFORM",
                "a shaper must treat each channel by itself, as a log curve does; this one mixes them");
  if (!bakerCanRun(*shaper)) return sampledCurves(exactSteps(shaper), kHalfDomainSize, true);
  return operationsOf(*shaper);
}

[[noreturn]] void refuseToWrite(const std::string& what) {
  throw Error("ERR_UNSUPPORTED_TRANSFORM", "CLF and CTF have no operation for " + what +
                                               "; give a size (--size) to bake it, with a shaper for linear input");
}

void appendWritable(const Operations& operations, OCIO::GroupTransform& group) {
  for (const Operation& operation : operations) {
    if (!operation.marker) {
      // A group needs non-const children, but nothing edits this one.
      group.appendTransform(std::const_pointer_cast<OCIO::Transform>(operation.transform));
      continue;
    }
    switch (operation.marker->kind) {
      case Marker::Kind::kExtrapolate: appendWritable(operation.body, group); break;
      // Later releases of OpenColorIO also represent these curves as half-domain tables.
      case Marker::Kind::kPqCurve:
      case Marker::Kind::kHlgCurve:
        group.appendTransform(sampledCurves(lowerClamping({operation}), kHalfDomainSize, true));
        break;
      case Marker::Kind::kAces2: refuseToWrite("the ACES 2.0 output transform before OpenColorIO 2.4");
      case Marker::Kind::kMix: refuseToWrite("a mix");
      case Marker::Kind::kToneMap: refuseToWrite("a toneMap");
    }
  }
}

// Returns a matrix with negligible crosstalk. It leaves colours as they are, but makes the baker write a 3D LUT.
OCIO::TransformRcPtr traceOfCrosstalk() {
  auto transform = OCIO::MatrixTransform::Create();
  const double matrix[16] = {1, 1e-30, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  transform->setMatrix(matrix);
  return transform;
}

}  // namespace

std::string writeOperations(const OCIO::Processor& processor, const std::string& format) {
  const OCIO::GroupTransformRcPtr operations = operationsOf(processor);
  const auto writable = OCIO::GroupTransform::Create();
  writable->getFormatMetadata() = operations->getFormatMetadata();
  appendWritable(readOperations(*operations), *writable);
  std::ostringstream text;
  writable->write(bareConfig(), format.c_str(), text);
  return text.str();
}

std::string bake(const OCIO::ConstProcessorRcPtr& processor, const BakeSettings& settings) {
  // The baker converts only between colour spaces, so each transform is wrapped in one.
  const OCIO::ConfigRcPtr config = editableCopy(*bareConfig());
  const auto addSpace = [&](const char* name, const OCIO::TransformRcPtr& fromInput) {
    const OCIO::ColorSpaceRcPtr space = OCIO::ColorSpace::Create();
    space->setName(name);
    if (fromInput) space->setTransform(fromInput, OCIO::COLORSPACE_DIR_FROM_REFERENCE);
    config->addColorSpace(space);
    return name;
  };

  const bool holdsCurves = settings.format == "resolve_cube" || settings.format == kCurvesOnlyFormat;
  const bool mayBeCurves = holdsCurves && !settings.shaper && !mixesChannels(processor);
  if (settings.format == kCurvesOnlyFormat && !mayBeCurves)
    throw Error("ERR_UNSUPPORTED_TRANSFORM", "spi1d holds only curves, and this transform mixes channels; use cube");
  const OCIO::TransformRcPtr shaper = bakerShaper(settings.shaper);
  const auto operations = OCIO::GroupTransform::Create();
  operations->appendTransform(bakerInput(processor, shaper, mayBeCurves, settings));
  // In all other cases a 3D LUT is forced. A 1D LUT would ignore the shaper's range, and OpenColorIO cannot read back
  // its own 1D Houdini files.
  if (!mayBeCurves) operations->appendTransform(traceOfCrosstalk());

  const OCIO::BakerRcPtr baker = OCIO::Baker::Create();
  baker->setInputSpace(addSpace("input", nullptr));
  baker->setTargetSpace(addSpace("target", operations));
  if (shaper) {
    baker->setShaperSpace(addSpace("shaper", shaper));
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
