#include "binding/color_tags.h"

#include <algorithm>

#include "binding/exports.h"
#include "core/parallel.h"
#include "io/icc.h"
#include "io/icc_writer.h"
#include "kernels/pixels/tile_io.h"

namespace tristim {
namespace {

template <class Item>
Value listIfAny(const std::vector<Item>& items) {
  return items.empty() ? Value() : Value::list(items);
}

Value numberIfAny(std::optional<double> number) { return number ? Value(*number) : Value(); }

// A profile that cannot be used is described as absent. Decoding the image warns of it.
Value describeProfile(ByteSpan icc, size_t colorChannels) {
  if (icc.empty()) return {};
  try {
    const std::unique_ptr<ToSrgb> toSrgb = IccProfile(icc, colorChannels).toSrgb(Depth::kFloat32);
    Value::Record profile{{"bytes", Value::typedArray(Bytes(icc.begin(), icc.end()))}, {"isSrgb", toSrgb == nullptr}};
    if (std::optional<CurvesAndMatrix> parts = toSrgb ? toSrgb->asCurvesAndMatrix() : std::nullopt) {
      profile.emplace_back("curves", Value::typedArray(std::move(parts->curves)));
      profile.emplace_back("matrix", Value::list(parts->matrix));
    }
    return profile;
  } catch (const BadProfile&) {
    return {};
  }
}

Value readProfile(const Args& args) {
  return describeProfile(args.array<const uint8_t>("icc"), args.flag("isGray") ? 1 : 3);
}

// Converts an image in memory to sRGB, exactly as reading a file with this profile does.
Value applyProfile(const Args& args) {
  const ImageView image = args.image("image");
  const MutableImageView out = args.outputImage("out");
  requireSameSize(image, out);
  std::unique_ptr<ToSrgb> toSrgb;
  try {
    toSrgb = IccProfile(args.array<const uint8_t>("icc"), image.colorChannels()).toSrgb(image.depth);
  } catch (const BadProfile& problem) {
    throw Error("ERR_INVALID_VALUE", std::string("image.icc cannot be used, because ") + problem.what());
  }
  parallelFor(image.pixels(), kPixelGrain, [&](const Chunk& chunk) {
    forEachTile(image, chunk.begin, chunk.end, [&](Tile& tile, size_t first) {
      if (toSrgb) toSrgb->apply(tile);
      storeTile(tile, out, first);
    });
  });
  return {};
}

Value writeProfile(const Args& args) {
  RgbSpace space{args.text("name"), {}, {}, args.flag("isGray")};
  std::ranges::copy(args.numbers("primaries", space.primaries.size()), space.primaries.begin());
  std::ranges::copy(args.numbers("curve", space.curve.size()), space.curve.begin());
  return Value::typedArray(writeIccProfile(space));
}

const Export colorTagsExports[] = {
    {Export::kJob, "readIccProfile", readProfile},
    {Export::kJob, "applyIccProfile", applyProfile},
    {Export::kCall, "writeIccProfile", writeProfile},
};

}  // namespace

Value describeColorTags(const Header& header) {
  const ColorTags& tags = header.color;
  return Value::record({{"profile", describeProfile(header.icc, header.colorChannels())},
                        {"isCmyk", header.cmyk},
                        {"cicp", listIfAny(tags.cicp)},
                        {"peakNits", numberIfAny(tags.peakNits)},
                        {"hasSrgbChunk", tags.hasSrgbChunk},
                        {"exifSaysSrgb", tags.exifSaysSrgb},
                        {"exifSaysAdobeRgb", tags.exifSaysAdobeRgb},
                        {"gamma", numberIfAny(tags.gamma)},
                        {"chromaticities", listIfAny(tags.chromaticities)}});
}

}  // namespace tristim
