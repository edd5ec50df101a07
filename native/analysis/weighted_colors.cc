#include "analysis/weighted_colors.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <optional>

#include "analysis/color_grid.h"
#include "analysis/deep_grid.h"
#include "analysis/statistics.h"
#include "core/parallel.h"
#include "core/task.h"
#include "kernels/analysis/pixel_measures.h"

namespace tristim {
namespace {

using Colors = std::vector<WeightedColor>;
using Codes = std::array<int32_t, 3>;

// Up to this many pixels, listing every colour costs less than setting up cells.
constexpr size_t kFewPixels = 16384;
// Bounds memory as cells shrink.
constexpr size_t kMostCells = 300000;
// This shift gives float cells the same size as those of deepGridColors.
constexpr int kFloatGridShift = 17;
constexpr int32_t kBitsOfOne = std::bit_cast<int32_t>(1.F);

// A coding turns samples into integers, whose sums do not depend on the order of adding.
template <class Integer>
struct IntegerCoding {
  using Sample = Integer;
  static int32_t encode(Sample sample) { return sample; }
  static double decode(double code) { return code; }
};

struct ExactFloatCoding {
  using Sample = float;
  // Adding zero turns −0 into 0.
  static int32_t encode(float sample) { return std::bit_cast<int32_t>(sample + 0.F); }
  static double decode(double code) { return std::bit_cast<float>(static_cast<int32_t>(std::llround(code))); }
};

// The bits of |v| + 1 rise evenly up to white and logarithmically above, so highlights need no bound.
struct EvenFloatCoding {
  using Sample = float;
  static int32_t encode(float sample) {
    const int32_t code = std::bit_cast<int32_t>(std::abs(sample) + 1) - kBitsOfOne;
    return sample < 0 ? -code : code;
  }
  static double decode(double code) {
    const double octaves = std::ldexp(std::abs(code), -23);
    return std::copysign(std::ldexp(1 + octaves - std::floor(octaves), static_cast<int>(octaves)) - 1, code);
  }
};

struct Cell {
  Codes key{};
  uint64_t count = 0;
  // The weighted sum of the colours' offsets from the cell's corner.
  std::array<uint64_t, 3> sum{};

  void add(uint64_t weight, uint64_t r, uint64_t g, uint64_t b) {
    count += weight;
    sum[0] += r, sum[1] += g, sum[2] += b;
  }
};

// This table uses open addressing, because std::unordered_map takes several times as long per pixel.
class alignas(64) CellTable {
 public:
  Cell& operator[](Codes key) {
    Cell& cell = find(key);
    return cell.count > 0 ? cell : insert(key);
  }

  size_t size() const { return size_; }

  std::vector<Cell> release() {
    std::erase_if(slots_, [](const Cell& cell) { return cell.count == 0; });
    return std::move(slots_);
  }

 private:
  // This is not inlined, to keep the pixel loop small.
  [[gnu::noinline]] Cell& insert(Codes key) {
    if (3 * ++size_ > slots_.size()) grow();
    Cell& cell = find(key);
    cell.key = key;
    return cell;
  }

  Cell& find(Codes key) {
    const uint64_t hash = static_cast<uint32_t>(key[0]) * 0x9E3779B97F4A7C15U +
                          static_cast<uint32_t>(key[1]) * 0xC2B2AE3D27D4EB4FU +
                          static_cast<uint32_t>(key[2]) * 0x6A09E667F3BCC909U;
    for (size_t slot = hash >> (64 - bits_);; slot = (slot + 1) & ((size_t{1} << bits_) - 1)) {
      Cell& cell = slots_[slot];
      if (cell.count == 0 || (cell.key[0] == key[0] && cell.key[1] == key[1] && cell.key[2] == key[2])) return cell;
    }
  }

  void grow() {
    const std::vector<Cell> cells = release();
    slots_.assign(size_t{1} << ++bits_, {});
    for (const Cell& cell : cells) find(cell.key) = cell;
  }

  unsigned bits_ = 10;
  std::vector<Cell> slots_ = std::vector<Cell>(size_t{1} << bits_);
  size_t size_ = 0;
};

template <class Sample>
uint64_t weightOf(Sample alpha) {
  if constexpr (std::is_integral_v<Sample>)
    return alpha;
  else
    return weightOfAlpha(alpha);
}

// Calls visit({r, g, b}, weight) for each selected, finite pixel of the chunk.
template <class Sample, class Visit>
void forEachWeighed(const Selection& selection, Weighing weighing, const Chunk& chunk, Visit visit) {
  if (weighing == Weighing::kEqual) {
    forEachColor<Sample>(selection, chunk.begin, chunk.end, [&](const auto& color) { visit(color, uint64_t{1}); });
    return;
  }
  selection.forEachRun(chunk.begin, chunk.end, [&](ImageView run) {
    const Sample* alphas = run.samples<Sample>() + run.channels - 1;
    for (size_t i = 0; i < run.width; ++i) {
      const auto color = colorAt<Sample>(run, i);
      const Sample alpha = alphas[i * run.channels];
      if (isFinite(color) && alpha > 0) visit(color, weightOf(alpha));
    }
  });
}

// Returns cells of 2^shift codes per side, or nothing if more than `most` are occupied.
template <class Coding>
std::optional<Colors> hashedCells(const Selection& selection, Weighing weighing, int shift, size_t most) {
  // 16 bits of offset, 16 of weight and 32 of pixel count just fit in a sum.
  const int dropped = weighing == Weighing::kByAlpha ? std::max(shift - 16, 0) : 0;
  const auto offsetOf = [=](int32_t code) { return (static_cast<uint32_t>(code) & ((1U << shift) - 1)) >> dropped; };
  std::vector<CellTable> tables(workerCount());
  std::atomic<bool> tooMany = false;
  parallelFor(selection.image().pixels(), kPixelGrain / 4, [&](const Chunk& chunk) {
    if (tooMany) return;
    CellTable& table = tables[chunk.worker];
    const auto count = [&table, shift, offsetOf](const auto& color, uint64_t weight) {
      const int32_t r = Coding::encode(color[0]), g = Coding::encode(color[1]), b = Coding::encode(color[2]);
      Cell& cell = table[{r >> shift, g >> shift, b >> shift}];
      cell.add(weight, weight * offsetOf(r), weight * offsetOf(g), weight * offsetOf(b));
    };
    forEachWeighed<typename Coding::Sample>(selection, weighing, chunk, count);
    if (table.size() > most) tooMany = true;
  });
  if (tooMany) return std::nullopt;
  for (size_t worker = 1; worker < tables.size(); ++worker) {
    for (const auto& [key, count, sum] : tables[worker].release()) tables[0][key].add(count, sum[0], sum[1], sum[2]);
  }
  if (tables[0].size() > most) return std::nullopt;

  Colors colors;
  for (const Cell& cell : tables[0].release()) {
    const auto weight = static_cast<double>(cell.count);
    const auto mean = [&](size_t c) {
      const double offset = std::ldexp(static_cast<double>(cell.sum[c]) / weight, dropped);
      return Coding::decode(std::ldexp(cell.key[c], shift) + offset);
    };
    colors.push_back({{mean(0), mean(1), mean(2)}, weight});
  }
  std::ranges::sort(colors, {}, &WeightedColor::color);
  return colors;
}

std::optional<Colors> cellsOf(const Selection& selection, Weighing weighing, int shift, size_t most) {
  switch (selection.image().depth) {
    case Depth::kUint8: return hashedCells<IntegerCoding<uint8_t>>(selection, weighing, shift, most);
    case Depth::kUint16: return hashedCells<IntegerCoding<uint16_t>>(selection, weighing, shift, most);
    default: return hashedCells<EvenFloatCoding>(selection, weighing, shift, most);
  }
}

Colors grayLevels(const Selection& selection) {
  const std::vector<uint32_t> counts = countCodes(selection);
  Colors colors;
  for (size_t code = 0; code < counts.size() / selection.image().channels; ++code) {
    const auto level = static_cast<double>(code);
    if (counts[code] > 0) colors.push_back({{level, level, level}, static_cast<double>(counts[code])});
  }
  return colors;
}

// Returns every distinct colour, or nothing as soon as it finds more than `most`.
std::optional<Colors> distinctColors(const Selection& selection, Weighing weighing, size_t most) {
  return selection.image().depth == Depth::kFloat32 ? hashedCells<ExactFloatCoding>(selection, weighing, 0, most)
                                                    : cellsOf(selection, weighing, 0, most);
}

// The shift that makes cells 1/64 of white wide.
int gridShiftOf(Depth depth) {
  if (depth == Depth::kFloat32) return kFloatGridShift;
  return depth == Depth::kUint8 ? 2 : 10;
}

// The dense grids are the fastest, but they cannot weight pixels by alpha.
std::optional<Colors> denseCells(const Selection& selection, Weighing weighing) {
  if (weighing == Weighing::kByAlpha) return std::nullopt;
  return selection.image().depth == Depth::kUint8 ? gridColors(selection) : deepGridColors(selection);
}

}  // namespace

Weighing alphaWeighingOf(const Selection& selection) {
  const ImageView& image = selection.image();
  if (!image.hasAlpha()) return Weighing::kEqual;
  const ProgressStage silent(0, 0);
  std::atomic<bool> found = false;
  parallelFor(image.pixels(), kPixelGrain, [&](const Chunk& chunk) {
    if (found) return;
    selection.withTransparent().forEachRun(chunk.begin, chunk.end, [&](const ImageView& run) {
      if (hasPartialAlpha(run)) found = true;
    });
  });
  return found ? Weighing::kByAlpha : Weighing::kEqual;
}

Colors weightedColors(const Selection& selection, size_t enough, Weighing weighing) {
  const ImageView& image = selection.image();
  if (image.colorChannels() == 1 && image.depth != Depth::kFloat32 && weighing == Weighing::kEqual)
    return grayLevels(selection);

  Colors cells;
  if (image.pixels() > kFewPixels) {
    std::optional<Colors> grid = denseCells(selection, weighing);
    for (int shift = gridShiftOf(image.depth); !grid; ++shift) grid = cellsOf(selection, weighing, shift, kMostCells);
    cells = std::move(*grid);
    if (cells.size() >= enough) return cells;
  }
  if (auto exact = distinctColors(selection, weighing, cells.empty() ? kFewPixels : 8 * enough))
    return std::move(*exact);
  int shift = gridShiftOf(image.depth);
  while (cells.size() < std::min(enough, kMostCells / 8) && shift > 0) {
    // A step multiplies the cells by 8 at most, so the emptier the grid, the more steps are safe at once.
    const auto steps = static_cast<int>(std::bit_width(enough / std::max<size_t>(cells.size(), 1)) + 2) / 3;
    // 16-bit and float cells are far from holding one colour each, and seldom multiply that fast, so an extra step
    // saves a pass.
    shift = std::max(shift - steps - (image.depth == Depth::kUint8 ? 0 : 1), 0);
    auto finer = cellsOf(selection, weighing, shift, kMostCells);
    // Going back a step leaves at least an eighth of kMostCells.
    while (!finer) finer = cellsOf(selection, weighing, ++shift, kMostCells);
    cells = std::move(*finer);
  }
  return cells;
}

Colors mergeIntoBins(std::span<const WeightedColor> colors, Depth depth) {
  constexpr size_t kSide = 32;
  const double span = spanOf(depth);
  std::vector<Mass> bins(kSide * kSide * kSide);
  Colors merged;
  for (const auto& [color, weight] : colors) {
    if (std::ranges::min(color) < 0 || std::ranges::max(color) > span) {
      merged.push_back({color, weight});
      continue;
    }
    size_t bin = 0;
    for (const double value : color)
      bin = kSide * bin + static_cast<uint8_t>(std::min(value * (kSide / span), kSide - 1.0));
    bins[bin].add(color, weight);
  }
  for (const Mass& bin : bins) {
    if (bin.weight > 0) merged.push_back({bin.mean(), bin.weight});
  }
  return merged;
}

}  // namespace tristim
