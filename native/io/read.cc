#include "io/read.h"

#include "core/parallel.h"
#include "core/task.h"
#include "io/bands.h"
#include "io/icc.h"
#include "io/orientation.h"
#include "kernels/io/file_color.h"
#include "kernels/pixels/tile_io.h"

namespace tristim {
namespace {

// The conversions that turn stored values into the result.
struct ColorSteps {
  bool unpremultiply = false;
  bool naiveCmyk = false;
  std::unique_ptr<ToSrgb> toSrgb;

  bool any() const { return unpremultiply || naiveCmyk || toSrgb; }

  void apply(Tile& tile) const {
    if (unpremultiply) unpremultiplyTile(tile);
    if (naiveCmyk) inksToRgb(tile);
    if (toSrgb) toSrgb->apply(tile);
  }
};

ColorSteps planColor(const Header& header, const ReadSettings& settings, const ImageView& out, ReadResult& result) {
  ColorSteps steps;
  steps.unpremultiply = header.premultiplied && !settings.keepAlpha;
  const bool gray = header.channels < 3;
  if (!header.icc.empty()) {
    try {
      const IccProfile profile(header.icc, header.colorChannels());
      // Our images cannot hold CMYK, so it is always converted.
      if (!settings.keepProfile || header.cmyk) {
        steps.toSrgb = profile.toSrgb(header.depth);
      } else if (gray == (out.channels < 3)) {
        result.icc = header.icc;
      } else {
        result.warnings.emplace_back("its ICC profile was dropped, because it does not fit the channels asked for");
      }
    } catch (const BadProfile& problem) {
      result.warnings.push_back(ignoredProfileWarning(problem.what()));
    }
  }
  steps.naiveCmyk = header.cmyk && !steps.toSrgb;
  return steps;
}

bool sameSamples(const ImageView& a, const ImageView& b) { return a.channels == b.channels && a.depth == b.depth; }

void finish(const ImageView& stored, int orientation, const ColorSteps& steps, const MutableImageView& out) {
  constexpr size_t kRowsPerTurn = 32;
  std::vector<Scratch> scratch(workerCount());
  const size_t rows = rowsPerBand(out.width, kPixelGrain, orientation >= 5 ? kRowsPerTurn : 1);
  parallelFor(out.height, rows, [&](const Chunk& chunk) {
    const MutableImageView target = out.rows(chunk.begin, chunk.end - chunk.begin);
    const auto convert = [&](const ImageView& band) {
      forEachTile(band, 0, band.pixels(), [&](Tile& tile, size_t first) {
        steps.apply(tile);
        storeTile(tile, target, first);
      });
    };
    if (orientation == 1) return convert(stored.rows(chunk.begin, target.height));
    const bool direct = sameSamples(stored, out);
    const MutableImageView upright =
        direct ? target : scratch[chunk.worker].image(target.width, target.height, stored.channels, stored.depth);
    copyUpright(stored, orientation, chunk.begin, upright);
    if (!direct || steps.any()) convert(upright);
  });
}

}  // namespace

ReadResult readImage(Decoder& decoder, const ReadSettings& settings, const MutableImageView& out) {
  const Header& header = decoder.header();
  if (header.upright().width != out.width || header.upright().height != out.height || header.channels == 0) {
    throw Error("ERR_IMAGE_DECODE", "the file changed while it was being read");
  }
  ReadResult result;
  const ColorSteps steps = planColor(header, settings, out, result);

  Scratch whole;
  MutableImageView stored{out.data, header.width, header.height, header.channels, header.depth};
  const bool inPlace = header.orientation == 1 && sameSamples(stored, out);
  if (!inPlace) stored.data = whole.bytes(stored.bytes());
  const bool finished = inPlace && !steps.any();
  const double decodingShare = finished ? 1 : 0.8;
  {
    const ProgressStage stage(0, decodingShare);
    decoder.decode(stored);
  }
  if (!finished) {
    const ProgressStage stage(decodingShare, 1);
    finish(stored, header.orientation, steps, out);
  }
  result.warnings.insert(result.warnings.end(), header.warnings.begin(), header.warnings.end());
  return result;
}

}  // namespace tristim
