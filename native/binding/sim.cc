#include <algorithm>
#include <array>
#include <limits>
#include <memory>

#include "binding/exports.h"
#include "kernels/sim/false_color.h"
#include "sim/colorize.h"
#include "sim/event_sensor.h"
#include "sim/mosaic.h"
#include "sim/motion.h"
#include "sim/npy_frame.h"
#include "sim/point_cloud.h"
#include "sim/rgb_sensor.h"
#include "sim/spad.h"

namespace tristim {
namespace {

constexpr size_t kLargestSensorSeed = (size_t{1} << 53) - 1;
constexpr size_t kMostBitplanes = size_t{1} << 48;
constexpr size_t kLongestSensorSide = 1 << 28;

uint64_t sensorSeedOf(const Args& args) { return args.integer("seed", 0, kLargestSensorSeed); }

RandomKey keyOf(const Args& args, RandomUse use) {
  return {sensorSeedOf(args), static_cast<uint32_t>(args.integer("frame", 0, std::numeric_limits<uint32_t>::max())),
          use};
}

float real(const Args& args, std::string_view name) {
  constexpr double kLargest = std::numeric_limits<float>::max();
  return static_cast<float>(std::clamp(args.number(name), -kLargest, kLargest));
}

// Reads a gain, and refuses a negative number or NaN, with which the samplers would never finish.
float gain(const Args& args, std::string_view name) {
  require(args.number(name) >= 0, "a gain must be 0 or more");
  return real(args, name);
}

template <size_t kCount>
std::array<double, kCount> fixed(const Args& args, std::string_view name) {
  std::array<double, kCount> numbers{};
  std::ranges::copy(args.numbers(name, kCount), numbers.begin());
  return numbers;
}

Scene sceneOf(const Args& args) { return {args.image("image"), args.flag("linear")}; }

BayerPattern patternOf(const Args& args) {
  return args.choice<BayerPattern>("pattern", {{"rggb", {0, 0}}, {"grbg", {1, 0}}, {"gbrg", {0, 1}}, {"bggr", {1, 1}}});
}

EventColumns columnsOf(const Args& args) {
  const EventColumns columns{args.array<double>("t"), args.array<uint16_t>("x"), args.array<uint16_t>("y"),
                             args.array<uint8_t>("p")};
  const size_t count = columns.t.size();
  require(columns.x.size() == count && columns.y.size() == count && columns.polarity.size() == count,
          "the columns must have one length");
  return columns;
}

template <class Sensor>
Value handleOf(const std::shared_ptr<Sensor>& sensor) {
  return Value::handle(sensor, sensor->bytes());
}

Value runRandomWords(const Args& args) {
  std::vector<uint32_t> words(kRandomGroup);
  randomWords(keyOf(args, RandomUse::kPlain), 0, 0, words.size(), words.data());
  return Value::typedArray(std::move(words));
}

Value runMosaic(const Args& args) {
  mosaic(args.image("image"), patternOf(args), args.outputImage("out"));
  return {};
}

Value runDemosaic(const Args& args) {
  const auto method = args.choice<Demosaic>(
      "method", {{"off", Demosaic::kOff}, {"bilinear", Demosaic::kBilinear}, {"mhc04", Demosaic::kMhc04}});
  demosaic(args.image("image"), patternOf(args), method, args.flag("toSrgb"), args.outputImage("out"));
  return {};
}

Value runCaptureSpad(const Args& args) {
  const Scene scene = sceneOf(args);
  const bool hasColor = scene.image.colorChannels() == 3;
  const uint64_t bitplanes = args.integer("bitplanes", 1, kMostBitplanes);
  size_t sampleBytes = 1;
  while (sampleBytes < 8 && bitplanes >> (8 * sampleBytes) != 0) sampleBytes *= 2;
  captureSpad(
      scene,
      {keyOf(args, RandomUse::kSpad), gain(args, "fluxGain"), bitplanes, hasColor && !args.flag("gray") ? 3U : 1U,
       hasColor && args.flag("gray"), sampleBytes, args.flag("packed")},
      args.array<uint8_t>("out"));
  return {};
}

Value runCreateRgbSensor(const Args& args) {
  return handleOf(std::make_shared<RgbSensor>(args.integer("width", 1, kLongestSensorSide),
                                              args.integer("height", 1, kLongestSensorSide), args.flag("color") ? 3 : 1,
                                              args.has("pattern") ? std::optional(patternOf(args)) : std::nullopt));
}

Value runGatherLight(const Args& args) {
  std::vector<Scene> scenes;
  for (const Args& scene : args.records("scenes")) scenes.push_back(sceneOf(scene));
  args.handle<RgbSensor>("sensor")->gather(scenes, args.flag("restart"));
  return {};
}

Value runReadRgbSensor(const Args& args) {
  args.handle<RgbSensor>("sensor")->read({keyOf(args, RandomUse::kRgb), gain(args, "exposure"), real(args, "fullWell"),
                                          real(args, "readoutStd"), real(args, "isoGain"), real(args, "highestCode")},
                                         args.flag("toSrgb"), args.outputImage("out"));
  return {};
}

Value runCreateEventSensor(const Args& args) {
  const EventModel model{sensorSeedOf(args),         real(args, "onThreshold"), real(args, "offThreshold"),
                         real(args, "thresholdStd"), real(args, "cutoff"),      real(args, "leakRate"),
                         real(args, "shotRate")};
  return handleOf(std::make_shared<EventSensor>(model, sceneOf(args)));
}

Value runStepEventSensor(const Args& args) {
  return args.handle<EventSensor>("sensor")->step(sceneOf(args), args.number("time"));
}

Value runListEvents(const Args& args) {
  args.handle<EventSensor>("sensor")->list(args.number("fps"), columnsOf(args));
  return {};
}

Value runFormatEvents(const Args& args) {
  const auto format =
      args.choice<EventFormat>("format", {{"visionsim", EventFormat::kVisionsim}, {"v2e", EventFormat::kV2e}});
  return Value::typedArray(formatEvents(columnsOf(args), format));
}

Value runDrawEvents(const Args& args) {
  drawEvents(columnsOf(args), args.outputImage("out"));
  return {};
}

Value runInterpolatePoses(const Args& args) {
  return Value::typedArray(interpolatePoses(args.array<const double>("poses"), args.array<const double>("times")));
}

Value runEmulateImu(const Args& args) {
  const auto sensor = [&](std::string_view name) {
    const Args own = args.record(name);
    return InertialSensor{fixed<3>(own, "initialBias"), own.number("biasStd"), own.number("noiseStd")};
  };
  return Value::typedArray(
      emulateImu(args.array<const double>("poses"), {sensorSeedOf(args), args.number("dt"), fixed<3>(args, "gravity"),
                                                     sensor("accelerometer"), sensor("gyroscope")}));
}

Value runOpenCvPalette(const Args& args) {
  constexpr size_t kLastColorMap = 21;
  return Value::typedArray(openCvPalette(static_cast<int>(args.integer("colorMap", 0, kLastColorMap))));
}

Value runColorizeDepth(const Args& args) {
  const auto palette = args.array<const int32_t>("palette");
  require(palette.size() == kColorMapEntries, "a colour map has 256 entries");
  const float least = real(args, "vmin");
  const float greatest = real(args, "vmax");
  colorize(args.image("image"), args.outputImage("out"),
           [&](Tile& tile) { paintDepth(palette, least, greatest, tile); });
  return {};
}

Value runColorizeFlow(const Args& args) {
  const size_t plane = args.flag("backward") ? 2 : 0;
  const float longest = real(args, "vmax");
  colorize(args.image("image"), args.outputImage("out"), [&](Tile& tile) { paintFlow(plane, longest, tile); });
  return {};
}

Value runColorizeNormals(const Args& args) {
  colorize(args.image("image"), args.outputImage("out"), paintNormals);
  return {};
}

Value runColorizeSegmentation(const Args& args) {
  const auto palette = idPalette(args.integer("numObjects", 1, 1 << 24),
                                 args.has("seed") ? std::optional(sensorSeedOf(args)) : std::nullopt);
  colorize(args.image("image"), args.outputImage("out"), [&](Tile& tile) { paintIds(palette, tile); });
  return {};
}

Value runRescaleDepth(const Args& args) {
  const float scale = real(args, "scale");
  colorize(args.image("image"), args.outputImage("out"), [&](Tile& tile) { rescaleDepth(scale, tile); });
  return {};
}

Value runTonemap(const Args& args) {
  tonemap(args.image("image"), args.outputImage("out"));
  return {};
}

Value runCountKeys(const Args& args) {
  const auto measure = args.choice<Measure>("measure", {{"depth", Measure::kDepth},
                                                        {"forward", Measure::kForwardFlow},
                                                        {"backward", Measure::kBackwardFlow},
                                                        {"color", Measure::kColor}});
  countKeys(args.image("image"), measure, args.array<const uint32_t>("prefixes"), args.array<double>("counts"));
  return {};
}

Value runListVertices(const Args& args) {
  CloudSettings settings{keyOf(args, RandomUse::kCloud), args.number("share"), args.flag("binary"), {}};
  if (args.has("camera")) {
    const Args camera = args.record("camera");
    settings.camera = {camera.number("fl_x"), camera.number("fl_y"), camera.number("cx"), camera.number("cy"),
                       fixed<16>(camera, "pose")};
  }
  Vertices vertices = listVertices(args.image("colors"), args.image("geometry"), settings);
  return Value::record({{"count", vertices.count}, {"bytes", Value::typedArray(std::move(vertices.bytes))}});
}

Value runDecodeNpyFrame(const Args& args) {
  const NpyLayout layout{args.choice<char>("kind", {{"u", 'u'}, {"i", 'i'}, {"f", 'f'}}),
                         args.integer("sampleBytes", 1, 8), args.flag("bigEndian"),
                         static_cast<Packing>(args.integer("packedAxis", 0, 2))};
  decodeNpyFrame(args.array<const uint8_t>("bytes"), layout, args.number("scale"), args.outputImage("out"));
  return {};
}

const Export simExports[] = {
    {Export::kJob, "randomWords", runRandomWords},
    {Export::kJob, "mosaic", runMosaic},
    {Export::kJob, "demosaic", runDemosaic},
    {Export::kJob, "captureSpad", runCaptureSpad},
    {Export::kJob, "createRgbSensor", runCreateRgbSensor},
    {Export::kJob, "gatherLight", runGatherLight},
    {Export::kJob, "readRgbSensor", runReadRgbSensor},
    {Export::kJob, "createEventSensor", runCreateEventSensor},
    {Export::kJob, "stepEventSensor", runStepEventSensor},
    {Export::kJob, "listEvents", runListEvents},
    {Export::kJob, "formatEvents", runFormatEvents},
    {Export::kJob, "drawEvents", runDrawEvents},
    {Export::kJob, "interpolatePoses", runInterpolatePoses},
    {Export::kJob, "emulateImu", runEmulateImu},
    {Export::kJob, "openCvPalette", runOpenCvPalette},
    {Export::kJob, "colorizeDepth", runColorizeDepth},
    {Export::kJob, "colorizeFlow", runColorizeFlow},
    {Export::kJob, "colorizeNormals", runColorizeNormals},
    {Export::kJob, "colorizeSegmentation", runColorizeSegmentation},
    {Export::kJob, "rescaleDepth", runRescaleDepth},
    {Export::kJob, "tonemap", runTonemap},
    {Export::kJob, "countKeys", runCountKeys},
    {Export::kJob, "listVertices", runListVertices},
    {Export::kJob, "decodeNpyFrame", runDecodeNpyFrame},
};

}  // namespace
}  // namespace tristim
