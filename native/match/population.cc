#include "match/population.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cmath>
#include <limits>
#include <span>
#include <utility>

#include "core/memory.h"
#include "match/lanes.h"

namespace tristim {
namespace {

// Below this many selected pixels, sorting them all is quicker than finding the distinct ones.
constexpr size_t kLeastTalliedPixels = size_t{1} << 17;
// This bounds memory: ranking takes 15 bytes per colour, for both the source and the reference.
constexpr size_t kMostTalliedColors = size_t{1} << 21;
constexpr double kBinsPerUnit = 0x1p21;
constexpr double kBinnedReach = 2;
constexpr size_t kBuckets = size_t{1} << 16;

// Neighbouring pixels often share a code, and each increment must wait for the previous store. 8-bit pixels therefore
// take turns among several copies of the table.
template <class Sample>
constexpr size_t kCopies = sizeof(Sample) == 1 ? 4 : 1;

template <class Sample, size_t kChannels>
void countRun(const ImageView& run, uint32_t* counts) {
  constexpr size_t kCodes = size_t{std::numeric_limits<Sample>::max()} + 1;
  constexpr size_t kColors = kChannels < 3 ? 1 : 3;
  const auto add = [counts](const Sample* pixel, size_t copy) {
    for (size_t c = 0; c < kColors; ++c) ++counts[(copy * 3 + c) * kCodes + pixel[c]];
  };
  const Sample* from = run.samples<Sample>();
  size_t left = run.pixels();
  for (; left >= kCopies<Sample>; left -= kCopies<Sample>) {
    for (size_t copy = 0; copy < kCopies<Sample>; ++copy, from += kChannels) add(from, copy);
  }
  for (; left > 0; --left, from += kChannels) add(from, 0);
}

template <class Sample>
std::vector<uint32_t> countSelectedCodes(const Selection& selection) {
  constexpr size_t kSize = 3 * (size_t{std::numeric_limits<Sample>::max()} + 1);
  constexpr std::array kCounters{countRun<Sample, 1>, countRun<Sample, 2>, countRun<Sample, 3>, countRun<Sample, 4>};
  std::vector<std::vector<uint32_t>> parts(workerCount());
  parallelFor(selection.image().pixels(), kPixelGrain, [&](const Chunk& chunk) {
    auto& counts = parts[chunk.worker];
    counts.resize(kCopies<Sample> * kSize);
    selection.forEachRun(chunk.begin, chunk.end,
                         [&](const ImageView& run) { kCounters[run.channels - 1](run, counts.data()); });
  });
  std::vector<uint32_t> total(kSize);
  for (const auto& counts : parts) {
    for (size_t i = 0; i < counts.size(); ++i) total[i % kSize] += counts[i];
  }
  return total;
}

bool selectsMany(const Selection& selection) {
  size_t selected = 0;
  const size_t pixels = selection.image().pixels();
  for (size_t first = 0; first < pixels && selected < kLeastTalliedPixels; first += kPixelGrain) {
    selection.forEachRun(first, std::min(pixels, first + kPixelGrain),
                         [&](const ImageView& run) { selected += run.pixels(); });
  }
  return selected >= kLeastTalliedPixels;
}

// Returns an integer that sorts in the same order as the float.
uint32_t keyOf(float value) {
  const auto bits = std::bit_cast<uint32_t>(value);
  return bits ^ (static_cast<uint32_t>(static_cast<int32_t>(bits) >> 31) | 0x80000000U);
}

// The keys of all the levels must have the same upper 16 bits.
void sortBucket(std::span<Level> levels, std::vector<Level>& scratch) {
  constexpr size_t kLeastForRadix = 48;
  if (levels.size() < kLeastForRadix) {
    std::ranges::sort(levels, {}, &Level::value);
    return;
  }
  if (scratch.size() < levels.size()) scratch.resize(levels.size());
  std::span<Level> from = levels;
  std::span<Level> to(scratch.data(), levels.size());
  for (const int shift : {0, 8}) {
    const auto digit = [shift](const Level& level) { return keyOf(level.value) >> shift & 0xFF; };
    std::array<uint32_t, 256> next{};
    for (const Level& level : from) ++next[digit(level)];
    uint32_t start = 0;
    for (uint32_t& count : next) start += std::exchange(count, start);
    for (const Level& level : from) to[next[digit(level)]++] = level;
    std::swap(from, to);
  }
}

void mergeEqual(Distribution& levels) {
  size_t kept = 0;
  for (const Level& level : levels) {
    if (kept > 0 && levels[kept - 1].value == level.value)
      levels[kept - 1].count += level.count;
    else if (level.count > 0)
      levels[kept++] = level;
  }
  levels.resize(kept);
}

}  // namespace

double totalOf(const Distribution& levels) {
  uint64_t total = 0;
  for (const Level& level : levels) total += level.count;
  return static_cast<double>(total);
}

Population::Population(ColorSource source) : source_(std::move(source)) {
  const ImageView& image = source_.image();
  if (image.pixels() > std::numeric_limits<uint32_t>::max())
    throw Error("ERR_LIMIT", "only images of under 2³² pixels can be ranked");
  if (!source_.program && image.depth != Depth::kFloat32) {
    codes_ = static_cast<size_t>(whiteOf(image.depth)) + 1;
    codeCounts_ = image.depth == Depth::kUint8 ? countSelectedCodes<uint8_t>(source_.selection)
                                               : countSelectedCodes<uint16_t>(source_.selection);
  } else if (image.depth == Depth::kUint8 && image.channels >= 3 && selectsMany(source_.selection)) {
    tally_ = tallyColors(source_.selection, kMostTalliedColors);
    hasTooManyColors_ = !tally_;
  }
}

Distribution Population::distribution(size_t channel) const {
  if (auto levels = hasTooManyColors_ ? binned(channel) : std::nullopt) return *std::move(levels);
  if (codes_ == 0) return sorted(channel);
  const uint32_t* counts = codeCounts_.data() + (source_.image().colorChannels() == 1 ? 0 : channel * codes_);
  // This gives exactly the same floats as loadTile.
  const float step = 1.F / whiteOf(source_.image().depth);
  Distribution levels;
  for (size_t code = 0; code < codes_; ++code) {
    if (counts[code] > 0) levels.push_back({static_cast<float>(code) * step, counts[code]});
  }
  return levels;
}

// Calls visit(lane, level) for each finite colour.
template <class Visit>
void Population::forEachValue(size_t channel, size_t lanes, Visit visit) const {
  const auto visitTile = [&](size_t lane, const Tile& tile, const uint32_t* counts) {
    for (size_t i = 0; i < tile.count; ++i) {
      // Adding 0 turns −0 into 0.
      if (std::isfinite(tile.plane[0][i] + tile.plane[1][i] + tile.plane[2][i]))
        visit(lane, Level{tile.plane[channel][i] + 0.F, counts == nullptr ? 1 : counts[i]});
    }
  };
  forEachLane(
      tally_ ? tally_->counts.size() : source_.image().pixels(), lanes, [&](size_t lane, size_t begin, size_t end) {
        if (!tally_)
          return source_.forEachSelectedTile(begin, end, [&](const Tile& tile) { visitTile(lane, tile, nullptr); });
        forEachTile(tally_->colors(), begin, end, [&](Tile& tile, size_t first) {
          source_.transform(tile);
          visitTile(lane, tile, tally_->counts.data() + first);
        });
      });
}

// Returns nothing if a value is outside the bins. Both arrays are sized for every bin, because only the pages in use
// cost memory, and blocks this large go back to the system when they are freed.
std::optional<Distribution> Population::binned(size_t channel) const {
  constexpr auto kBins = static_cast<size_t>(2 * kBinnedReach * kBinsPerUnit);
  const size_t lanes = laneCount(source_.image().pixels(), static_cast<size_t>(kBinsPerUnit) * sizeof(uint32_t));
  const ZeroedArray<uint32_t> counts(lanes * kBins);
  std::atomic<bool> fits = true;
  forEachValue(channel, lanes, [&](size_t lane, const Level& level) {
    if (std::abs(level.value) < kBinnedReach)
      ++counts[lane * kBins + static_cast<uint32_t>((level.value + kBinnedReach) * kBinsPerUnit)];
    else
      fits.store(false, std::memory_order_relaxed);
  });
  if (!fits) return {};

  Distribution levels;
  levels.reserve(kBins);
  for (size_t bin = 0; bin < kBins; ++bin) {
    uint32_t count = 0;
    for (size_t lane = 0; lane < lanes; ++lane) count += counts[lane * kBins + bin];
    if (count > 0)
      levels.push_back({static_cast<float>(static_cast<double>(bin) / kBinsPerUnit - kBinnedReach), count});
  }
  return levels;
}

// Values are computed twice, once to count the buckets and once to fill them, which avoids a second array.
Distribution Population::sorted(size_t channel) const {
  const size_t lanes = laneCount(source_.image().pixels(), kBuckets * sizeof(uint32_t));
  std::vector<uint32_t> next(lanes * kBuckets);
  const auto slotOf = [&](size_t lane, const Level& level) -> uint32_t& {
    return next[lane * kBuckets + (keyOf(level.value) >> 16)];
  };
  forEachValue(channel, lanes, [&](size_t lane, const Level& level) { ++slotOf(lane, level); });

  std::vector<uint32_t> bounds{0};
  uint32_t total = 0;
  for (size_t bucket = 0; bucket < kBuckets; ++bucket) {
    for (size_t lane = 0; lane < lanes; ++lane) total += std::exchange(next[lane * kBuckets + bucket], total);
    if (total > bounds.back()) bounds.push_back(total);
  }

  Distribution levels(total);
  forEachValue(channel, lanes, [&](size_t lane, const Level& level) {
    // The caller may have written to the pixels since they were counted.
    if (const uint32_t slot = slotOf(lane, level)++; slot < total) levels[slot] = level;
  });
  std::vector<std::vector<Level>> scratch(workerCount());
  parallelFor(bounds.size() - 1, 4, [&](const Chunk& chunk) {
    for (size_t i = chunk.begin; i < chunk.end; ++i)
      sortBucket(std::span(levels).subspan(bounds[i], bounds[i + 1] - bounds[i]), scratch[chunk.worker]);
  });
  mergeEqual(levels);
  return levels;
}

}  // namespace tristim
