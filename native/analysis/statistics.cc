#include "analysis/statistics.h"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>
#include <span>

#include "core/parallel.h"
#include "core/task.h"
#include "kernels/analysis/color_cells.h"
#include "kernels/analysis/moments.h"
#include "kernels/analysis/pixel_measures.h"
#include "kernels/pixels/tile_io.h"

namespace tristim {
namespace {

using Counts = std::vector<uint32_t>;
constexpr size_t kWideCodes = 65536;

// Calls count(chunk, table) with a table of `size` for each worker, and adds the tables up.
template <class Count>
Counts countInParallel(const Selection& selection, size_t size, Count count) {
  std::vector<Counts> tables(workerCount());
  parallelFor(selection.image().pixels(), kPixelGrain, [&](const Chunk& chunk) {
    tables[chunk.worker].resize(size);
    count(chunk, tables[chunk.worker].data());
  });
  Counts total(size);
  for (const Counts& table : tables)
    std::transform(table.begin(), table.end(), total.begin(), total.begin(), std::plus());
  return total;
}

// Successive bytes go to 12 different tables, so that equal neighbours do not stall on one counter. Twelve bytes are a
// whole number of pixels at any channel count.
Counts countBytes(const Selection& selection) {
  constexpr size_t kTables = 12;
  const size_t channels = selection.image().channels;
  const Counts spread = countInParallel(selection, kTables * 256, [&](const Chunk& chunk, uint32_t* tables) {
    selection.forEachRun(chunk.begin, chunk.end, [tables](const ImageView& run) {
      const uint8_t* bytes = run.data;
      size_t left = run.bytes();
      for (; left >= kTables; left -= kTables, bytes += kTables) {
        for (size_t t = 0; t < kTables; ++t) ++tables[t * 256 + bytes[t]];
      }
      for (size_t t = 0; t < left; ++t) ++tables[t * 256 + bytes[t]];
    });
  });
  Counts counts(channels * 256);
  for (size_t i = 0; i < spread.size(); ++i) counts[i % counts.size()] += spread[i];
  return counts;
}

// Counts keyOf(channel, sample) over the finite colours of a float image. Keys from kWideCodes up are dropped.
template <class KeyOf>
Counts countFloatKeys(const Selection& selection, KeyOf keyOf) {
  return countInParallel(selection, 3 * kWideCodes, [&](const Chunk& chunk, uint32_t* table) {
    forEachColor<float>(selection, chunk.begin, chunk.end, [&](const std::array<float, 3>& color) {
      for (size_t c = 0; c < 3; ++c) {
        const size_t key = keyOf(chunk, c, color[c]);
        if (key < kWideCodes) ++table[c * kWideCodes + key];
      }
    });
  });
}

std::span<const uint32_t> channelOf(const Counts& counts, const ImageView& image, size_t colorChannel) {
  const size_t codes = image.depth == Depth::kUint8 ? 256 : kWideCodes;
  return std::span(counts).subspan(image.colorChannels() == 1 ? 0 : colorChannel * codes, codes);
}

// Returns the bin that holds sorted element `rank`, and changes `rank` to the rank within that bin.
uint32_t binAtRank(std::span<const uint32_t> counts, size_t& rank) {
  uint32_t bin = 0;
  for (; bin + 1 < counts.size() && rank >= counts[bin]; ++bin) rank -= counts[bin];
  return bin;
}

// Returns an integer that sorts in the same order as the float.
uint32_t sortableBits(float value) {
  const auto bits = std::bit_cast<uint32_t>(value);
  return bits >> 31 == 0 ? bits | 0x80000000U : ~bits;
}

float fromSortableBits(uint32_t bits) { return std::bit_cast<float>(bits >> 31 == 0 ? ~bits : bits & 0x7FFFFFFFU); }

Mode modeOfFloats(const Selection& selection, double binSize) {
  // This makes up for rounding: as a float, 30/255 may be just under three bins of 10/255.
  constexpr double kNudge = 1 + 3e-7;
  using Bins = std::array<std::map<double, size_t>, 3>;
  std::vector<Bins> outliers(workerCount());
  const Counts counts = countFloatKeys(selection, [&](const Chunk& chunk, size_t c, float sample) {
    const double bin = sample * (kNudge / binSize);
    if (bin >= 0 && bin < kWideCodes) return static_cast<size_t>(bin);
    ++outliers[chunk.worker][c][std::floor(bin)];
    return kWideCodes;
  });
  Mode mode;
  for (size_t c = 0; c < 3; ++c) {
    const auto usual = std::span(counts).subspan(c * kWideCodes, kWideCodes);
    const auto fullest = std::ranges::max_element(usual);
    std::map<double, size_t> bins{{static_cast<double>(fullest - usual.begin()), *fullest}};
    for (const Bins& some : outliers) {
      for (const auto& [bin, count] : some[c]) bins[bin] += count;
    }
    const auto& [bin, count] = *std::ranges::max_element(bins, {}, [](const auto& entry) { return entry.second; });
    mode.color[c] = bin * binSize;
    mode.counts[c] = static_cast<double>(count);
  }
  return mode;
}

}  // namespace

Counts countCodes(const Selection& selection) {
  const ImageView& image = selection.image();
  if (image.depth == Depth::kUint8) return countBytes(selection);
  return countInParallel(selection, image.channels * kWideCodes, [&](const Chunk& chunk, uint32_t* table) {
    selection.forEachRun(chunk.begin, chunk.end, [table](ImageView run) {
      for (size_t c = 0; c < run.channels; ++c) {
        for (size_t i = c; i < run.width * run.channels; i += run.channels) {
          if (run.depth == Depth::kUint16) {
            ++table[c * kWideCodes + run.samples<uint16_t>()[i]];
          } else if (const float sample = run.samples<float>()[i]; !std::isnan(sample)) {
            // NOLINTNEXTLINE(bugprone-incorrect-roundings): never negative, and rounded as storeTile does.
            ++table[c * kWideCodes + static_cast<uint16_t>(std::clamp(sample, 0.F, 1.F) * 65535 + 0.5F)];
          }
        }
      }
    });
  });
}

Counts histogram(const Selection& selection, size_t bins) {
  const size_t channels = selection.image().channels;
  const Counts counts = countCodes(selection.withTransparent());
  const size_t codes = counts.size() / channels;
  const size_t widen = (kWideCodes - 1) / (codes - 1);
  Counts binned(channels * bins);
  for (size_t i = 0; i < counts.size(); ++i)
    binned[i / codes * bins + i % codes * widen * bins / kWideCodes] += counts[i];
  return binned;
}

WeightedColor meanColor(const Selection& selection) {
  const ImageView& image = selection.image();
  const size_t chunks = chunkCount(image.pixels(), kPixelGrain);
  if (image.depth == Depth::kFloat32) {
    std::vector<Moments> parts(chunks);
    parallelFor(image.pixels(), kPixelGrain, [&](const Chunk& chunk) {
      selection.forEachRun(chunk.begin, chunk.end, [&](const ImageView& run) {
        forEachTile(run, 0, run.width, [&](const Tile& tile, size_t) { parts[chunk.index].merge(momentsOf(tile)); });
      });
    });
    Moments all;
    for (const Moments& part : parts) all.merge(part);
    return {std::to_array(all.mean), all.count};
  }
  std::vector<Mass> parts(chunks);
  parallelFor(image.pixels(), kPixelGrain, [&](const Chunk& chunk) {
    selection.forEachRun(chunk.begin, chunk.end, [&](const ImageView& run) {
      const auto sums = sumChannels(run);
      Mass& part = parts[chunk.index];
      for (size_t c = 0; c < 3; ++c) part.sum[c] += static_cast<double>(sums[c % image.colorChannels()]);
      part.weight += static_cast<double>(run.width);
    });
  });
  Mass all;
  for (const Mass& part : parts) all.merge(part);
  return {all.mean(), all.weight};
}

// The median of floats is found by radix selection in two 16-bit passes, so nothing is copied or sorted.
WeightedColor medianColor(const Selection& selection) {
  const ImageView& image = selection.image();
  const bool isFloat = image.depth == Depth::kFloat32;
  const Counts counts =
      isFloat ? countFloatKeys(selection, [](const Chunk&, size_t, float v) { return sortableBits(v) >> 16; })
              : countCodes(selection);
  const auto first = channelOf(counts, image, 0);
  const size_t total = std::accumulate(first.begin(), first.end(), size_t{0});
  if (total == 0) return {};

  Color median{};
  Counts lowCounts;
  std::array<uint32_t, 3> countedBins{};
  for (const size_t middle : {(total - 1) / 2, total / 2}) {
    std::array<size_t, 3> ranks{middle, middle, middle};
    std::array<uint32_t, 3> bins{};
    for (size_t c = 0; c < 3; ++c) bins[c] = binAtRank(channelOf(counts, image, c), ranks[c]);
    if (isFloat && (lowCounts.empty() || bins != countedBins)) {
      lowCounts =
          countFloatKeys(selection, [&](const Chunk&, size_t c, float v) { return sortableBits(v) - (bins[c] << 16); });
      countedBins = bins;
    }
    for (size_t c = 0; c < 3; ++c) {
      median[c] += isFloat ? fromSortableBits(bins[c] << 16 | binAtRank(channelOf(lowCounts, image, c), ranks[c])) / 2.0
                           : bins[c] / 2.0;
    }
  }
  return {median, static_cast<double>(total)};
}

Mode modeColor(const Selection& selection, double binSize) {
  if (selection.image().depth == Depth::kFloat32) return modeOfFloats(selection, binSize);
  const Counts counts = countCodes(selection);
  const auto size = static_cast<size_t>(std::clamp<double>(binSize, 1, kWideCodes));
  Mode mode;
  for (size_t c = 0; c < 3; ++c) {
    const auto codes = channelOf(counts, selection.image(), c);
    for (size_t edge = 0; edge < codes.size(); edge += size) {
      const auto bin = codes.subspan(edge, std::min(size, codes.size() - edge));
      const double count = std::accumulate(bin.begin(), bin.end(), 0.0);
      if (count <= mode.counts[c]) continue;
      mode.counts[c] = count;
      mode.color[c] = static_cast<double>(edge);
    }
  }
  return mode;
}

// One pass finds the bin and another its mean, which is quicker than keeping sums for every bin.
WeightedColor dominantColor(const Selection& selection) {
  const ImageView& image = selection.image();
  const auto forEachBinnedTile = [&](const Chunk& chunk, auto visit) {
    forEachValueTile(selection, chunk.begin, chunk.end, [&](const Tile& tile) {
      int32_t bins[Tile::kCapacity];
      placeInBins(tile, 1 / spanOf(image.depth), bins);
      visit(tile, bins);
    });
  };
  const Counts counts = [&] {
    const ProgressStage stage(0, 0.6);
    return countInParallel(selection, kColorBins + 1, [&](const Chunk& chunk, uint32_t* table) {
      forEachBinnedTile(chunk, [table](const Tile& tile, const int32_t* bins) {
        for (size_t i = 0; i < tile.count; ++i) ++table[bins[i]];
      });
    });
  }();
  std::array<int32_t, 64> fullest{};
  fullest.fill(static_cast<int32_t>(std::max_element(counts.begin(), counts.end() - 1) - counts.begin()));

  const ProgressStage stage(0.6, 1);
  std::vector<Mass> parts(chunkCount(image.pixels(), kPixelGrain));
  parallelFor(image.pixels(), kPixelGrain, [&](const Chunk& chunk) {
    forEachBinnedTile(chunk, [&](const Tile& tile, const int32_t* bins) {
      Mass mass;
      for (size_t first = 0; first < tile.count; first += 64) {
        const size_t size = std::min<size_t>(64, tile.count - first);
        uint64_t inside = ~findDifferences(bins + first, fullest.data(), size) & ~uint64_t{0} >> (64 - size);
        for (; inside != 0; inside &= inside - 1) {
          const size_t i = first + static_cast<size_t>(std::countr_zero(inside));
          mass.add(std::array{tile.plane[0][i], tile.plane[1][i], tile.plane[2][i]});
        }
      }
      parts[chunk.index].merge(mass);
    });
  });
  Mass all;
  for (const Mass& part : parts) all.merge(part);
  Color color = all.mean();
  if (image.depth != Depth::kFloat32) {
    for (double& value : color) value = std::round(value);
  }
  return {color, all.weight};
}

}  // namespace tristim
