#include "analysis/sampling.h"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "core/parallel.h"
#include "core/task.h"
#include "kernels/pixels/select.h"

namespace tristim {
namespace {

constexpr const char* kMiscounted = "the image or its mask changed during the call";

// This is Steele, Lea and Flood's SplitMix64. Unlike the standard distributions it gives the same numbers on every
// platform, and it is cheap to seed.
class Random {
 public:
  Random(uint64_t seed, uint64_t stream) : state_(mix(mix(seed) + stream)) {}
  size_t below(size_t bound) {
    return static_cast<size_t>(static_cast<double>(mix(state_ += 0x9E3779B97F4A7C15U) >> 11) * 0x1p-53 *
                               static_cast<double>(bound));
  }

 private:
  static uint64_t mix(uint64_t bits) {
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
  }
  uint64_t state_;
};

// Marks a uniformly random subset of `wanted` out of `total` by Floyd's algorithm, which takes one draw per member.
std::vector<bool> choose(size_t wanted, size_t total, Random& random) {
  require(wanted <= total, kMiscounted);
  std::vector<bool> chosen(total);
  for (size_t last = total - wanted; last < total; ++last) {
    if (last % kPixelGrain == 0) throwIfCancelled();
    const size_t drawn = random.below(last + 1);
    chosen[chosen[drawn] ? last : drawn] = true;
  }
  return chosen;
}

// Copies the selected pixels of [begin, end) that are marked in `chosen`. `out` must have room for them.
void copyChosen(const Selection& selection, size_t begin, size_t end, const std::vector<bool>& chosen, uint8_t* out) {
  size_t seen = 0;
  for (size_t first = begin; first < end; first += kPixelGrain) {
    throwIfCancelled();
    selection.forEachRun(first, std::min(end, first + kPixelGrain), [&](const ImageView& run) {
      require(seen + run.width <= chosen.size(), kMiscounted);
      const size_t bytes = run.pixelBytes();
      for (size_t i = 0; i < run.width; ++i) {
        if (chosen[seen++]) out = std::copy_n(run.data + i * bytes, bytes, out);
      }
    });
  }
}

}  // namespace

std::vector<uint32_t> countSelectedByRow(const Selection& selection) {
  const ImageView& image = selection.image();
  std::vector<uint32_t> counts(image.height);
  const ProgressStage silent(0, 0);
  parallelFor(image.height, chunkCount(kPixelGrain, image.width), [&](const Chunk& chunk) {
    std::vector<uint8_t> flags(image.width);
    for (size_t y = chunk.begin; y < chunk.end; ++y) {
      selection.flag(y * image.width, image.width, flags.data());
      counts[y] = static_cast<uint32_t>(countFlags(flags.data(), image.width));
    }
  });
  return counts;
}

void copySelected(const Selection& selection, const MutableImageView& out) {
  const ImageView& image = selection.image();
  const std::vector<uint32_t> counts = countSelectedByRow(selection);
  std::vector<size_t> starts(image.height + 1);
  std::inclusive_scan(counts.begin(), counts.end(), starts.begin() + 1, std::plus(), size_t{0});
  parallelFor(image.height, chunkCount(kPixelGrain, image.width), [&](const Chunk& chunk) {
    size_t written = starts[chunk.begin];
    selection.forEachRun(chunk.begin * image.width, chunk.end * image.width, [&](const ImageView& run) {
      require(written + run.width <= out.pixels(), kMiscounted);
      std::memcpy(out.data + written * out.pixelBytes(), run.data, run.bytes());
      written += run.width;
    });
  });
}

void sampleFlat(const Selection& selection, uint64_t seed, const MutableImageView& out) {
  const std::vector<uint32_t> counts = countSelectedByRow(selection);
  Random random(seed, 0);
  const auto chosen = choose(out.pixels(), std::accumulate(counts.begin(), counts.end(), size_t{0}), random);
  copyChosen(selection, 0, selection.image().pixels(), chosen, out.data);
  const size_t bytes = out.pixelBytes();
  for (size_t last = out.pixels() - 1; last > 0; --last) {
    if (last % kPixelGrain == 0) throwIfCancelled();
    const size_t drawn = random.below(last + 1);
    if (drawn != last)
      std::swap_ranges(out.data + last * bytes, out.data + (last + 1) * bytes, out.data + drawn * bytes);
  }
}

void sampleRowsAndColumns(const Selection& selection, uint64_t seed, const MutableImageView& out) {
  const size_t width = selection.image().width;
  const std::vector<uint32_t> counts = countSelectedByRow(selection);
  std::vector<size_t> rows;
  for (size_t y = 0; y < counts.size(); ++y) {
    if (counts[y] >= out.width) rows.push_back(y);
  }
  Random random(seed, 0);
  const auto chosen = choose(out.height, rows.size(), random);
  for (size_t i = 0, kept = 0; i < rows.size(); ++i) {
    if (chosen[i]) rows[kept++] = rows[i];
  }
  parallelFor(out.height, chunkCount(kPixelGrain, width), [&](const Chunk& chunk) {
    for (size_t i = chunk.begin; i < chunk.end; ++i) {
      const size_t y = rows[i];
      Random ofRow(seed, y + 1);
      copyChosen(selection, y * width, (y + 1) * width, choose(out.width, counts[y], ofRow), out.rows(i, 1).data);
    }
  });
}

}  // namespace tristim
