#include "transform/shader.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "core/task.h"
#include "transform/aces2_setup.h"
#include "transform/describe.h"
#include "transform/lookups.h"
#include "transform/lower.h"
#include "transform/primary_grade.h"
#include "transform/stand_ins.h"

namespace tristim {
namespace {

// This attribute marks the dynamic properties that the caller asked for. Those from a CTF file lack it and are frozen.
constexpr const char* kUniformsAttribute = "tristim-uniforms";

bool keepsUniforms(const OCIO::Transform& transform) {
  const auto* grade = dynamic_cast<const OCIO::ExposureContrastTransform*>(&transform);
  return grade != nullptr && *grade->getFormatMetadata().getAttributeValue(kUniformsAttribute) != '\0';
}

bool isLookupTable(const OCIO::Transform& transform) {
  return dynamic_cast<const OCIO::Lut1DTransform*>(&transform) != nullptr ||
         dynamic_cast<const OCIO::Lut3DTransform*>(&transform) != nullptr;
}

OCIO::ConstProcessorRcPtr processorOfRun(const Operations& run) {
  const auto group = OCIO::GroupTransform::Create();
  // A group needs non-const children, but nothing edits these.
  for (const Operation& operation : run)
    group->appendTransform(std::const_pointer_cast<OCIO::Transform>(withoutFalseShortcuts(operation.transform)));
  return bareConfig()->getProcessor(group);
}

Operations optimizedOperations(const OCIO::Processor& processor) {
  return readOperations(*processor.getOptimizedProcessor(kDefaultOptimization)->createGroupTransform());
}

// If the operation is OpenColorIO's ACES 2.0 output transform and the engine runs it on our kernel, returns its
// parameters.
std::optional<std::vector<double>> aces2ParametersOf(const Operation& operation) {
  const auto* function = dynamic_cast<const OCIO::FixedFunctionTransform*>(operation.transform.get());
  if (function == nullptr || !isAces2(*function)) return {};
  if (!lowerAces2(*function, ocioStep(processorOfRun({operation}), OCIO::OPTIMIZATION_NONE))) return {};
  std::vector<double> parameters(function->getNumParams());
  function->getParams(parameters.data());
  return parameters;
}

Value aces2SpacePart(const Aces2Space& space) {
  return Value::record({{"toCones", Value::list(space.toCones)},
                        {"fromCones", Value::list(space.fromCones)},
                        {"toOpponents", Value::list(space.toOpponents)},
                        {"fromOpponents", Value::list(space.fromOpponents)}});
}

Value aces2Part(const std::vector<double>& parameters, bool inverse) {
  const Aces2 aces = setUpAces2(parameters);
  Value::List spans;
  for (const Aces2Hues::Span& span : aces.hues.spans)
    spans.emplace_back(Value::List{span.start, span.scale, span.offset});
  std::vector<float> pieces;
  for (const Aces2Hues::Piece& piece : aces.hues.pieces) {
    pieces.insert(pieces.end(), std::begin(piece.intercept), std::end(piece.intercept));
    pieces.insert(pieces.end(), std::begin(piece.slope), std::end(piece.slope));
  }
  const Value constants = Value::record({{"whiteResponse", aces.whiteResponse},
                                         {"compressedWhite", aces.compressedWhite},
                                         {"toneGain", aces.tone.gain},
                                         {"toneHalfway", aces.tone.halfway},
                                         {"largestInvertible", aces.tone.largestInvertible},
                                         {"expansion", aces.chroma.expansion},
                                         {"expansionFloor", aces.chroma.expansionFloor},
                                         {"compression", aces.chroma.compression},
                                         {"chromaScale", aces.chroma.scale},
                                         {"peakJ", aces.gamut.peakJ},
                                         {"peakA", aces.gamut.peakA},
                                         {"middleJ", aces.gamut.middleJ},
                                         {"focusDistance", aces.gamut.focusDistance},
                                         {"lowerHullExponent", aces.gamut.lowerHullExponent}});
  return Value::record({{"type", "aces2"},
                        {"inverse", inverse},
                        {"scene", aces2SpacePart(aces.scene)},
                        {"display", aces2SpacePart(aces.display)},
                        {"spans", spans},
                        {"pieces", Value::typedArray(std::move(pieces))},
                        {"constants", constants}});
}

// Describes one of our own operations. `body` is used only for a mix.
Value markedPart(const Operation& operation, const Value::List& body) {
  if (!operation.marker) return {};
  const auto& [kind, parameters, inverse] = *operation.marker;
  if (kind == Marker::Kind::kAces2) return aces2Part(parameters, inverse);
  if (kind == Marker::Kind::kPqCurve) return Value::record({{"type", "pq"}, {"inverse", inverse}});
  if (kind == Marker::Kind::kHlgCurve) return Value::record({{"type", "hlg"}, {"inverse", inverse}});
  // A mix and a toneMap have no inverse. Lowering an inverted one throws the error that says so.
  if (inverse) lowerClamping({operation});
  if (kind == Marker::Kind::kMix) return Value::record({{"type", "mix"}, {"amount", parameters.at(0)}, {"body", body}});
  return Value::record({{"type", "toneMap"}, {"peak", parameters.at(0)}, {"targetPeak", parameters.at(1)}});
}

// From OpenColorIO 2.4, some fixed functions read tables of their own.
Value::List texturesOfShader(const OCIO::GpuShaderDesc& shader) {
  Value::List textures;
  for (unsigned i = 0; i < shader.getNumTextures(); ++i) {
    const char* name = nullptr;
    const char* sampler = nullptr;
    unsigned width = 0;
    unsigned height = 0;
    auto type = OCIO::GpuShaderDesc::TEXTURE_RGB_CHANNEL;
    auto interpolation = OCIO::INTERP_NEAREST;
#if OCIO_VERSION_HEX >= 0x02030000
    auto dimensions = OCIO::GpuShaderDesc::TEXTURE_2D;
    shader.getTexture(i, name, sampler, width, height, type, dimensions, interpolation);
#else
    shader.getTexture(i, name, sampler, width, height, type, interpolation);
#endif
    if (interpolation != OCIO::INTERP_NEAREST)
      throw Error("ERR_UNSUPPORTED_TRANSFORM",
                  "one of its operations needs a filtered texture; give a size to bake it");
    const float* values = nullptr;
    shader.getTextureValues(i, values);
    const size_t channels = type == OCIO::GpuShaderDesc::TEXTURE_RED_CHANNEL ? 1 : 3;
    std::vector<float> copy(values, values + channels * width * height);
    textures.push_back(Value::record({{"name", name},
                                      {"sampler", sampler},
                                      {"width", width},
                                      {"height", height},
                                      {"channels", channels},
                                      {"values", Value::typedArray(std::move(copy))}}));
  }
  return textures;
}

// Each method appends to a list of parts. They follow lower.cc and lower_wrappers.cc, so that the GPU runs the same
// operations as the engine.
class ShaderSplitter {
 public:
  ShaderSplitter(OCIO::GpuLanguage language, std::string prefix) : language_(language), prefix_(std::move(prefix)) {}

  // Optimisation never removes or reorders a wrapper, so the wrappers in `given` and `optimized` pair up in order.
  Value::List split(const Operations& given, const Operations& optimized) {
    Value::List parts;
    Operations plain;
    auto next = given.begin();
    for (const Operation& operation : optimized) {
      if (!operation.isWrapper()) {
        plain.push_back(operation);
        continue;
      }
      addPlain(parts, std::exchange(plain, {}));
      next = std::find_if(next, given.end(), std::mem_fn(&Operation::isWrapper));
      require(next != given.end(), "optimising has changed a transform's wrappers");
      const Operations& givenBody = (next++)->body;
      if (operation.is(Marker::Kind::kMix))
        parts.push_back(markedPart(operation, split(givenBody, operation.body)));
      else
        addExtrapolated(parts, givenBody);
    }
    addPlain(parts, plain);
    return parts;
  }

 private:
  void addGenerated(Value::List& parts, const Operations& run, OCIO::OptimizationFlags flags) {
    if (run.empty()) return;
    const std::string name = prefix_ + std::to_string(functionCount_++);
    OCIO::GpuShaderDescRcPtr shader = OCIO::GpuShaderDesc::CreateShaderDesc();
    shader->setLanguage(language_);
    shader->setFunctionName(name.c_str());
    shader->setResourcePrefix(name.c_str());
#if OCIO_VERSION_HEX >= 0x02030000
    shader->setAllowTexture1D(false);
#endif
    processorOfRun(run)->getOptimizedGPUProcessor(flags)->extractGpuShaderInfo(shader);
    parts.push_back(Value::record({{"type", "generated"},
                                   {"name", name},
                                   {"code", shader->getShaderText()},
                                   {"textures", texturesOfShader(*shader)}}));
  }

  // The operations must already be optimised, and must not include a wrapper.
  void addPlain(Value::List& parts, const Operations& operations) {
    Operations formulas;
    const auto endFormulas = [&] {
      addGenerated(parts, std::exchange(formulas, {}), OCIO::OPTIMIZATION_NO_DYNAMIC_PROPERTIES);
    };
    for (const Operation& operation : operations) {
      throwIfCancelled();
      if (operation.marker) {
        endFormulas();
        parts.push_back(markedPart(operation, {}));
      } else if (isLookupTable(*operation.transform)) {
        endFormulas();
        require(!isInverse(*operation.transform), "optimising has left an inverse LUT");
        const Value described = describeOperations(*processorOfRun({operation}));
        for (const Value& lut : *described.as<Value::List>()) parts.push_back(lut);
      } else if (keepsUniforms(*operation.transform)) {
        endFormulas();
        addGenerated(parts, {operation}, OCIO::OPTIMIZATION_NONE);
      } else if (const auto parameters = aces2ParametersOf(operation)) {
        endFormulas();
        parts.push_back(aces2Part(*parameters, isInverse(*operation.transform)));
      } else {
        formulas.push_back(operation);
      }
    }
    endFormulas();
  }

  void addOptimized(Value::List& parts, const Operations& run) {
    if (!run.empty()) addPlain(parts, optimizedOperations(*processorOfRun(run)));
  }

  // Each LUT is optimised by itself, so that it keeps its own domain.
  void addExtrapolated(Value::List& parts, const Operations& given) {
    Operations run;
    for (size_t i = 0; i < given.size();) {
      const Operation& operation = given[i];
      const std::optional<Lookup> lookup = lookupAt(given, i);
      if (!lookup && !operation.marker) {
        run.push_back(given[i++]);
        continue;
      }
      addOptimized(parts, std::exchange(run, {}));
      Value::List body;
      if (lookup) {
        const auto first = given.begin() + static_cast<std::ptrdiff_t>(i);
        addOptimized(body, {first, first + static_cast<std::ptrdiff_t>(lookup->operationCount)});
        parts.push_back(Value::record({{"type", "extrapolate"},
                                       {"low", Value::list(lookup->domain.low)},
                                       {"high", Value::list(lookup->domain.high)},
                                       {"body", body}}));
      } else if (operation.is(Marker::Kind::kMix)) {
        addExtrapolated(body, operation.body);
        parts.push_back(markedPart(operation, body));
      } else if (operation.isWrapper()) {
        addExtrapolated(parts, operation.body);
      } else {
        addPlain(parts, {operation});
      }
      i += lookup ? lookup->operationCount : 1;
    }
    addOptimized(parts, run);
  }

  OCIO::GpuLanguage language_;
  std::string prefix_;
  size_t functionCount_ = 0;
};

}  // namespace

void keepAsUniforms(OCIO::ExposureContrastTransform& transform, const std::vector<std::string>& properties) {
  for (const std::string& property : properties) {
    if (property == "exposure") transform.makeExposureDynamic();
    if (property == "contrast") transform.makeContrastDynamic();
    if (property == "gamma") transform.makeGammaDynamic();
  }
  transform.getFormatMetadata().addAttribute(kUniformsAttribute, "true");
}

Value shaderParts(const OCIO::Processor& processor, OCIO::GpuLanguage language, const std::string& prefix) {
  return ShaderSplitter(language, prefix)
      .split(readOperations(*processor.createGroupTransform()), optimizedOperations(processor));
}

}  // namespace tristim
