#include <memory>

#include "binding/exports.h"
#include "kernels/pixels/tile_io.h"
#include "transform/color_tables.h"
#include "transform/config.h"
#include "transform/describe.h"
#include "transform/hald.h"
#include "transform/lower.h"
#include "transform/lut_files.h"
#include "transform/memory_file.h"
#include "transform/plain_cube.h"
#include "transform/program.h"
#include "transform/reader.h"
#include "transform/request.h"
#include "transform/writer.h"

namespace tristim {
namespace {

// A parsed config takes about this many bytes of memory for each byte of its text.
constexpr size_t kConfigWeight = 10;
constexpr size_t kLargestHald = 256;
constexpr size_t kLongestCurve = 65536;

template <class Object>
Value held(std::shared_ptr<const Object> object) {
  return Value::handle(std::make_shared<Held<Object>>(Held<Object>{std::move(object)}), 0);
}

OCIO::ConstConfigRcPtr configOf(const Args& args) { return args.handle<LoadedConfig>("config")->config; }

OCIO::ConstProcessorRcPtr processorOf(const Args& args, std::string_view name) {
  return args.handle<Held<OCIO::Processor>>(name)->get();
}

// Long text is returned as bytes, which can be copied off the JavaScript thread. A string must be built on it.
Value bytesOf(const std::string& text) { return Value::typedArray(std::vector<uint8_t>(text.begin(), text.end())); }

template <Export::Function kJob>
Value configJob(const Args& args) {
  return withOcio("ERR_CONFIG", [&](const OcioScope&) { return kJob(args); });
}

template <Export::Function kJob>
Value transformJob(const Args& args) {
  return withOcio("ERR_TRANSFORM", [&](const OcioScope&) { return kJob(args); });
}

Value loadConfig(const Args& args) {
  return withOcio("ERR_CONFIG", [&](const OcioScope& scope) {
    Substitutes substitutes;
    for (const Args& entry : args.records("substitutes"))
      substitutes[entry.text("placeholder")] = readTransform(entry.record("transform"));
    const bool isText = args.has("text");
    const auto loaded = std::make_shared<LoadedConfig>(
        isText ? parseConfig(args.text("text"), args.text("workingDir"), substitutes) : openConfig(args.text("name")));
    const Value listing = describeConfig(*loaded->config);
    return Value::record({{"handle", Value::handle(loaded, isText ? kConfigWeight * args.text("text").size() : 0)},
                          {"listing", listing},
                          {"log", Value::list(scope.warnings())}});
  });
}

Value validate(const Args& args) {
  const OCIO::ConstConfigRcPtr config = configOf(args);
  validateConfig(args.flag("hidesEnvironment") ? withoutEnvironment(*config) : config, args.texts("placeholders"));
  return {};
}

Value matchFileRules(const Args& args) {
  // Matching writes to the rules, so it runs on a copy.
  const OCIO::ConfigRcPtr config = editableCopy(*configOf(args));
  size_t rule = 0;
  const std::string colorSpace = config->getColorSpaceFromFilepath(args.text("path").c_str(), rule);
  return Value::record({{"colorSpace", colorSpace}, {"rule", config->getFileRules()->getName(rule)}});
}

Value stampFiles(const Args& args) {
  const std::string searched = args.has("sources") ? noteFiles(Request(args).searchedPaths(args.texts("sources"))) : "";
  return Value::record({{"searched", searched}, {"used", noteFiles(args.texts("used"))}});
}

Value fileCandidates(const Args& args) {
  const Request request(args);
  return Value::record({{"searched", Value::list(request.searchCandidates(args.text("src")))},
                        {"own", Value::list(request.ownCandidates(args.text("src")))}});
}

Value readCube(const Args& args) {
  const OCIO::ConstLut3DTransformRcPtr table =
      args.has("bytes") ? readPlainCube(args.array<const uint8_t>("bytes")) : readPlainCube(pathOf(args.text("path")));
  return table ? held(table) : Value();
}

Value readHald(const Args& args) {
  const ImageView picture = args.image("image");
  const size_t side = args.integer("side", 4, kLargestHald);
  return looksTiled(picture, side) ? Value() : held<OCIO::Lut3DTransform>(tableFromHald(picture, side));
}

Value memoryFile(const Args& args) {
  const std::shared_ptr<const MemoryFile> file = MemoryFile::create(args.array<const uint8_t>("bytes"));
  return file ? Value::record({{"handle", held(file)}, {"path", file->path()}}) : Value();
}

Value resolve(const Args& args) {
  const auto [processor, unexamined] = Request(args).resolve();
  if (processor) return Value::record({{"handle", held(processor)}});
  return Value::record({{"src", unexamined.src}, {"isOwn", unexamined.isOwn}});
}

Value describe(const Args& args) { return describeOperations(*processorOf(args, "resolved")); }

Value release(const Args& args) {
  if (args.has("resolved")) args.handle<Held<OCIO::Processor>>("resolved")->object.reset();
  if (args.has("memoryFile")) args.handle<Held<MemoryFile>>("memoryFile")->object.reset();
  if (args.has("table")) args.handle<Held<OCIO::Lut3DTransform>>("table")->object.reset();
  return {};
}

Value compile(const Args& args) {
  const auto level = args.flag("lossless") ? kLosslessOptimization : kDefaultOptimization;
  const OCIO::ConstProcessorRcPtr processor = processorOf(args, "resolved");
  const auto program =
      std::make_shared<Program>(args.flag("oracle") ? Steps{ocioStep(processor, level)} : lower(processor, level));
  Value::List names;
  for (const Step& step : program->steps()) names.emplace_back(step.name);
  return Value::record(
      {{"handle", Value::handle(program, program->bytes())}, {"steps", names}, {"bytes", program->bytes()}});
}

Value applyProgram(const Args& args) {
  args.handle<Program>("program")->apply(args.image("image"), args.outputImage("out"));
  return {};
}

Value applyToPixel(const Args& args) {
  const MutableImageView pixel = args.outputImage("pixel");
  Tile tile;
  loadTile(pixel, 0, 1, tile);
  args.handle<Program>("program")->run(tile);
  storeTile(tile, pixel, 0);
  return {};
}

Value write(const Args& args) { return bytesOf(writeOperations(*processorOf(args, "resolved"), args.text("format"))); }

Value bakeLut(const Args& args) {
  const BakeSettings settings{.format = args.text("format"),
                              .size = args.integer("size", 2, kLargestLut3d),
                              .curveSize = args.integer("curveSize", 2, kLongestCurve),
                              .shaper = args.has("shaper") ? processorOf(args, "shaper") : nullptr,
                              .shaperSize = args.integer("shaperSize", 2, kLongestCurve)};
  return bytesOf(bake(processorOf(args, "resolved"), settings));
}

Value ocioCatalog(const Args& /*args*/) {
  Value::List builtins;
  const auto registry = OCIO::BuiltinTransformRegistry::Get();
  for (size_t i = 0; i < registry->getNumBuiltins(); ++i) builtins.emplace_back(registry->getBuiltinStyle(i));
  Value::List readable;
  for (int i = 0; i < OCIO::FileTransform::GetNumFormats(); ++i) {
    readable.push_back(Value::record({{"name", OCIO::FileTransform::GetFormatNameByIndex(i)},
                                      {"extension", OCIO::FileTransform::GetFormatExtensionByIndex(i)}}));
  }
  Value::List bakeable;
  for (int i = 0; i < OCIO::Baker::getNumFormats(); ++i) bakeable.emplace_back(OCIO::Baker::getFormatNameByIndex(i));
  return Value::record({{"minorVersion", (OCIO::GetVersionHex() >> 16) & 0xFF},
                        {"builtins", builtins},
                        {"readable", readable},
                        {"bakeable", bakeable}});
}

Value hasFixedFunction(const Args& args) {
  try {
    OCIO::FixedFunctionStyleFromString(args.text("style").c_str());
    return true;
  } catch (const OCIO::Exception&) {
    return false;
  }
}

Value clearCaches(const Args& /*args*/) {
  OCIO::ClearAllCaches();
  dropColorTables();
  return {};
}

const Export transformExports[] = {
    {Export::kJob, "loadConfig", loadConfig},
    {Export::kJob, "validateConfig", configJob<validate>},
    {Export::kJob, "matchFileRules", configJob<matchFileRules>},
    {Export::kJob, "stampFiles", transformJob<stampFiles>},
    {Export::kJob, "fileCandidates", transformJob<fileCandidates>},
    {Export::kJob, "createMemoryFile", memoryFile},
    {Export::kJob, "describeOperations", transformJob<describe>},
    {Export::kJob, "readHald", transformJob<readHald>},
    {Export::kJob, "readPlainCube", transformJob<readCube>},
    {Export::kJob, "resolveTransform", transformJob<resolve>},
    {Export::kJob, "compile", transformJob<compile>},
    {Export::kJob, "applyProgram", applyProgram},
    {Export::kJob, "writeOperations", transformJob<write>},
    {Export::kJob, "bake", transformJob<bakeLut>},
    {Export::kCall, "release", release},
    {Export::kCall, "applyToPixel", applyToPixel},
    {Export::kCall, "ocioCatalog", ocioCatalog},
    {Export::kCall, "hasFixedFunction", hasFixedFunction},
    {Export::kCall, "clearCaches", clearCaches},
};

}  // namespace
}  // namespace tristim
