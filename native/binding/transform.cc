#include <memory>

#include "binding/exports.h"
#include "kernels/tile_io.h"
#include "transform/color_tables.h"
#include "transform/config.h"
#include "transform/lower.h"
#include "transform/program.h"
#include "transform/reader.h"
#include "transform/request.h"
#include "transform/writer.h"

namespace tristim {
namespace {

// A parsed config takes about this many bytes for each of its text.
constexpr size_t kConfigWeight = 10;

// OpenColorIO's processor. It is released once compiled or exported, since we cannot tell the collector its weight.
struct Resolved {
  OCIO::ConstProcessorRcPtr processor;
};

const Export loadConfigJob{
    Export::kJob, "loadConfig", [](const Args& args) {
      return withOcio("ERR_CONFIG", [&](const OcioScope& scope) {
        Substitutes substitutes;
        for (const Args& entry : args.records("substitutes")) {
          substitutes[entry.text("placeholder")] =
              readTransform(entry.record("transform"), bareConfig(), bareConfig()->getCurrentContext());
        }
        const bool isText = args.has("text");
        const auto loaded =
            std::make_shared<LoadedConfig>(isText ? parseConfig(args.text("text"), args.text("workingDir"), substitutes)
                                                  : openConfig(args.text("name")));
        const Value listing = describeConfig(*loaded->config);
        return Value::record({{"handle", Value::handle(loaded, isText ? kConfigWeight * args.text("text").size() : 0)},
                              {"listing", listing},
                              {"log", Value::list(scope.warnings())}});
      });
    }};

const Export validateConfigJob{Export::kJob, "validateConfig", [](const Args& args) {
                                 return withOcio("ERR_CONFIG", [&](const OcioScope&) {
                                   validateConfig(args.handle<LoadedConfig>("config")->config,
                                                  args.texts("placeholders"));
                                   return Value();
                                 });
                               }};

const Export matchFileRulesJob{Export::kJob, "matchFileRules", [](const Args& args) {
                                 return withOcio("ERR_CONFIG", [&](const OcioScope&) {
                                   // On a copy, because matching writes to the rules.
                                   const OCIO::ConfigRcPtr config =
                                       editableCopy(*args.handle<LoadedConfig>("config")->config);
                                   return Value(config->getColorSpaceFromFilepath(args.text("path").c_str()));
                                 });
                               }};

const Export locateFilesJob{Export::kJob, "locateFiles", [](const Args& args) {
                              return withOcio("ERR_TRANSFORM", [&](const OcioScope&) {
                                const Request request(args);
                                const Value stamps =
                                    Value::record({{"searched", noteFiles(request.searchedPaths()).fingerprint},
                                                   {"used", noteFiles(args.texts("used")).fingerprint}});
                                return Value::record({{"own", Value::list(request.ownFiles())},
                                                      {"ofConfig", Value::list(request.configFiles())},
                                                      {"stamps", stamps}});
                              });
                            }};

const Export resolveTransformJob{Export::kJob, "resolveTransform", [](const Args& args) {
                                   return withOcio("ERR_TRANSFORM", [&](const OcioScope&) {
                                     const auto resolved = std::make_shared<Resolved>(Resolved{Request(args).build()});
                                     return Value::record({{"handle", Value::handle(resolved, 0)},
                                                           {"files", Value::list(filesOf(*resolved->processor))}});
                                   });
                                 }};

const Export releaseCall{Export::kCall, "release", [](const Args& args) {
                           args.handle<Resolved>("resolved")->processor.reset();
                           return Value();
                         }};

OCIO::ConstProcessorRcPtr processorOf(const Args& args, std::string_view name) {
  OCIO::ConstProcessorRcPtr processor = args.handle<Resolved>(name)->processor;
  require(processor != nullptr, "this transform was released");
  return processor;
}

const Export compileJob{
    Export::kJob, "compile", [](const Args& args) {
      return withOcio("ERR_TRANSFORM", [&](const OcioScope&) {
        const auto level = args.flag("lossless") ? OCIO::OPTIMIZATION_LOSSLESS : OCIO::OPTIMIZATION_DEFAULT;

        const OCIO::ConstProcessorRcPtr processor = processorOf(args, "resolved");
        const auto program = std::make_shared<Program>(args.flag("oracle") ? Steps{ocioStep(processor, level)}
                                                                           : lower(processor, level));
        Value::List names;
        for (const Step& step : program->steps()) names.emplace_back(step.name);
        return Value::record(
            {{"handle", Value::handle(program, program->bytes())}, {"steps", names}, {"bytes", program->bytes()}});
      });
    }};

const Export applyProgramJob{Export::kJob, "applyProgram", [](const Args& args) {
                               args.handle<Program>("program")->apply(args.image("image"), args.outputImage("out"));
                               return Value();
                             }};

const Export applyToPixelCall{Export::kCall, "applyToPixel", [](const Args& args) {
                                const MutableImageView pixel = args.outputImage("pixel");
                                Tile tile;
                                loadTile(pixel, 0, 1, tile);
                                args.handle<Program>("program")->run(tile);
                                storeTile(tile, pixel, 0);
                                return Value();
                              }};

const Export writeOperationsJob{Export::kJob, "writeOperations", [](const Args& args) {
                                  return withOcio("ERR_TRANSFORM", [&](const OcioScope&) {
                                    return Value(writeOperations(*processorOf(args, "resolved"), args.text("format")));
                                  });
                                }};

const Export bakeJob{Export::kJob, "bake", [](const Args& args) {
                       return withOcio("ERR_TRANSFORM", [&](const OcioScope&) {
                         const BakeSettings settings{args.text("format"), args.integer("size", 2, 129),
                                                     args.integer("curveSize", 2, 65536),
                                                     args.has("shaper") ? processorOf(args, "shaper") : nullptr,
                                                     args.integer("shaperSize", 2, 65536)};
                         return Value(bake(*processorOf(args, "resolved"), settings));
                       });
                     }};

const Export ocioCatalogCall{
    Export::kCall, "ocioCatalog", [](const Args&) {
      Value::List builtins;
      const auto registry = OCIO::BuiltinTransformRegistry::Get();
      for (size_t i = 0; i < registry->getNumBuiltins(); ++i) builtins.emplace_back(registry->getBuiltinStyle(i));
      Value::List readable;
      for (int i = 0; i < OCIO::FileTransform::GetNumFormats(); ++i) {
        readable.push_back(Value::record({{"name", OCIO::FileTransform::GetFormatNameByIndex(i)},
                                          {"extension", OCIO::FileTransform::GetFormatExtensionByIndex(i)}}));
      }
      Value::List bakeable;
      for (int i = 0; i < OCIO::Baker::getNumFormats(); ++i)
        bakeable.emplace_back(OCIO::Baker::getFormatNameByIndex(i));
      return Value::record({{"minorVersion", (OCIO::GetVersionHex() >> 16) & 0xFF},
                            {"builtins", builtins},
                            {"readable", readable},
                            {"bakeable", bakeable}});
    }};

const Export hasFixedFunctionCall{Export::kCall, "hasFixedFunction", [](const Args& args) {
                                    try {
                                      OCIO::FixedFunctionStyleFromString(args.text("style").c_str());
                                      return Value(true);
                                    } catch (const OCIO::Exception&) {
                                      return Value(false);
                                    }
                                  }};

const Export clearCachesCall{Export::kCall, "clearCaches", [](const Args&) {
                               OCIO::ClearAllCaches();
                               dropColorTables();
                               return Value();
                             }};

}  // namespace
}  // namespace tristim
