#include "transform/program.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "core/parallel.h"
#include "kernels/pixels/tile_io.h"
#include "kernels/transform/code_table.h"
#include "kernels/transform/color_table.h"
#include "transform/color_tables.h"

namespace tristim {
namespace {

// Above these costs, each kind of table was measured to be faster than running the steps.
constexpr float kByteTableCost = 1.5;
constexpr float kWordTableCost = 4;
constexpr float kFreshColorTableCost = 12;
constexpr float kFilledColorTableCost = 5;
// In smaller images, too few colours repeat to make up for a new table's page faults.
constexpr size_t kColorTablePixels = size_t{1} << 19;

size_t codeCount(Depth depth) { return static_cast<size_t>(whiteOf(depth)) + 1; }

}  // namespace

Program::Program(std::vector<Step> steps) : steps_(std::move(steps)) {
  for (const Step& step : steps_) {
    cost_ += step.cost;
    mixesColors_ |= step.mixesColors;
    mixesAlpha_ |= step.mixesAlpha;
  }
}

Program::~Program() { dropColorTable(this); }

size_t Program::bytes() const {
  size_t total = sizeof(Program);
  for (const Step& step : steps_) total += sizeof(Step) + step.bytes;
  return total;
}

void Program::run(Tile& tile) const {
  for (const Step& step : steps_) step.run(tile);
}

void Program::applyToTiles(const ImageView& source, const MutableImageView& target, size_t begin, size_t end) const {
  forEachTile(source, begin, end, [&](Tile& tile, size_t first) {
    const auto upcoming = [next = first + tile.count](const ImageView& image) {
      return Tile::Upcoming{reinterpret_cast<uintptr_t>(image.data) + next * image.pixelBytes(), image.pixelBytes()};
    };
    tile.upcoming[0] = upcoming(source);
    tile.upcoming[1] = upcoming(target);
    run(tile);
    storeTile(tile, target, first);
  });
}

bool Program::suitsCodeTable(const ImageView& source, const ImageView& target) const {
  if (source.depth == Depth::kFloat32 || source.channels != target.channels) return false;
  if (mixesAlpha_ || (mixesColors_ && source.colorChannels() == 3)) return false;
  return source.pixels() >= 4 * codeCount(source.depth) &&
         cost_ > (source.depth == Depth::kUint8 ? kByteTableCost : kWordTableCost);
}

std::vector<int32_t> Program::tabulateCodes(const ImageView& source, Depth depth) const {
  const size_t codes = codeCount(source.depth);
  const size_t samples = codes * source.channels;
  std::vector<uint8_t> rampBytes(samples * sampleBytes(source.depth));
  std::vector<uint8_t> resultBytes(samples * sampleBytes(depth));
  const MutableImageView ramp{rampBytes.data(), codes, 1, source.channels, source.depth};
  const MutableImageView result{resultBytes.data(), codes, 1, source.channels, depth};
  withSampleType(source.depth, [&]<class Sample>(Sample /*zero*/) {
    for (size_t code = 0; code < codes; ++code)
      std::fill_n(ramp.samples<Sample>() + code * ramp.channels, ramp.channels, static_cast<Sample>(code));
  });
  applyToTiles(ramp, result, 0, codes);

  std::vector<int32_t> table(samples);
  withSampleType(depth, [&]<class Sample>(Sample /*zero*/) {
    for (size_t i = 0; i < samples; ++i) {
      if constexpr (std::is_same_v<Sample, float>)
        table[i] = std::bit_cast<int32_t>(result.samples<float>()[i]);
      else
        table[i] = result.samples<Sample>()[i];
    }
  });
  return table;
}

bool Program::suitsColorTable(const ImageView& source, const ImageView& target) const {
  if (source.depth != Depth::kUint8 || target.depth != Depth::kUint8) return false;
  if (source.channels < 3 || source.channels != target.channels || mixesAlpha_) return false;
  if (source.pixels() < kColorTablePixels) return false;
  // A second frame suggests that more will follow, which makes filling the table worthwhile at a lower cost.
  if (cost_ <= (seenFrame_.exchange(true) ? kFilledColorTableCost : kFreshColorTableCost)) return false;
  if (!source.hasAlpha()) return true;
  // The colour table copies alpha, so the steps must leave alpha unchanged.
  const std::vector<int32_t> codes = tabulateCodes(source, Depth::kUint8);
  for (int32_t alpha = 0; alpha < 256; ++alpha) {
    if (codes[4 * alpha + 3] != alpha) return false;
  }
  return true;
}

void Program::apply(const ImageView& source, const MutableImageView& target) const {
  requireSameSize(source, target);
  std::vector<int32_t> codes;
  std::shared_ptr<ColorTable> colors;
  if (suitsCodeTable(source, target))
    codes = tabulateCodes(source, target.depth);
  else if (suitsColorTable(source, target))
    colors = borrowColorTable(this);

  const std::function<void(Tile&)> compute = [this](Tile& tile) { run(tile); };
  // Slow steps get shorter chunks, so that an abort still takes effect within milliseconds.
  parallelFor(source.pixels(), cost_ > 500 ? Tile::kCapacity : kPixelGrain, [&](const Chunk& chunk) {
    if (!codes.empty())
      lookUpSamples(codes.data(), source, target, chunk.begin, chunk.end);
    else if (colors)
      lookUpColors(colors->data(), compute, source, target, chunk.begin, chunk.end);
    else
      applyToTiles(source, target, chunk.begin, chunk.end);
  });
}

}  // namespace tristim
