#include <algorithm>

#include "binding/color_tags.h"
#include "binding/exports.h"
#include "io/decoder.h"
#include "io/dpx.h"
#include "io/encoder.h"
#include "io/heif.h"
#include "io/read.h"

namespace tristim {
namespace {

constexpr size_t kLongestSide = INT32_MAX;

// Opens the file that the arguments name, and reads its header.
struct OpenFile {
  explicit OpenFile(const Args& args)
      : source(args.has("path") ? Source(args.text("path")) : Source(args.array<const uint8_t>("bytes"))) {
    DecodeRequest request;
    if (args.has("leastSide")) request.leastSide = args.integer("leastSide", 1, kLongestSide);
    if (args.has("layer")) {
      const Args layer = args.record("layer");
      request.part = layer.integer("part", 0, INT32_MAX);
      request.channelNames = layer.texts("channels");
      request.lastChannelIsAlpha = layer.flag("hasAlpha");
      request.wantsDataWindow = layer.flag("wantsDataWindow");
    }
    const auto open = args.choice<OpenDecoder>("format", {{"png", openPng},
                                                          {"jpeg", openJpeg},
                                                          {"webp", openWebp},
                                                          {"gif", openGif},
                                                          {"tiff", openTiff},
                                                          {"dpx", openDpx},
                                                          {"heic", openHeif},
                                                          {"avif", openHeif},
                                                          {"exr", openExr}});
    decoder = open(source, request);
    const Header& header = decoder->header();
    if (std::min(header.width, header.height) < 1 || std::max(header.width, header.height) > kLongestSide) {
      throwDamaged("it gives its size as " + std::to_string(header.width) + "×" + std::to_string(header.height));
    }
  }

  Source source;
  std::unique_ptr<Decoder> decoder;
};

Value readHeader(const Args& args) {
  const OpenFile file(args);
  const Header& header = file.decoder->header();
  Value::List parts;
  for (const Bytes& part : header.parts) parts.push_back(Value::typedArray(part));
  constexpr const char* kDepthNames[] = {"uint8", "uint16", "float32"};
  return Value::record({{"width", header.upright().width},
                        {"height", header.upright().height},
                        {"channels", header.cmyk ? 3 : header.channels},
                        {"depth", kDepthNames[static_cast<size_t>(header.depth)]},
                        {"hasProfile", !header.icc.empty()},
                        {"color", describeColorTags(header)},
                        {"workingWidth", header.working.width},
                        {"workingHeight", header.working.height},
                        {"parts", parts}});
}

Value decodeImage(const Args& args) {
  const OpenFile file(args);
  ReadResult result =
      readImage(*file.decoder, {args.flag("keepProfile"), args.flag("keepAlpha")}, args.untouchedOutputImage("out"));
  return Value::record({{"icc", result.icc.empty() ? Value() : Value::typedArray(std::move(result.icc))},
                        {"warnings", Value::list(result.warnings)}});
}

Value encodeImage(const Args& args) {
  EncodeSettings settings;
  settings.depth =
      args.choice<Depth>("depth", {{"uint8", Depth::kUint8}, {"uint16", Depth::kUint16}, {"float32", Depth::kFloat32}});
  if (args.has("icc")) settings.icc = args.array<const uint8_t>("icc");
  if (args.has("cicp")) settings.cicp = args.array<const uint8_t>("cicp");
  settings.srgbChunk = args.flag("srgbChunk");
  if (args.has("interopId")) settings.interopId = args.text("interopId");
  settings.quality = static_cast<int>(args.integer("quality", 1, 100));
  settings.lossless = args.flag("lossless");
  settings.isSmall = args.flag("isSmall");
  if (args.has("exr")) {
    settings.attributes = args.record("exr").array<const uint8_t>("attributes");
    settings.pixelAspect = static_cast<float>(std::clamp(args.record("exr").number("pixelAspect"), 1e-3, 1e3));
  }
  settings.half = args.flag("half");
  settings.premultiply = args.flag("premultiply");
  settings.compression = args.text("compression");
  const auto encode = args.choice<Encode>(
      "format",
      {{"png", encodePng}, {"jpeg", encodeJpeg}, {"webp", encodeWebp}, {"tiff", encodeTiff}, {"exr", encodeExr}});
  return Value::typedArray(encode(args.image("image"), settings));
}

const Export readHeaderJob{Export::kJob, "readHeader", readHeader};
const Export decodeImageJob{Export::kJob, "decodeImage", decodeImage};
const Export encodeImageJob{Export::kJob, "encodeImage", encodeImage};

}  // namespace
}  // namespace tristim
