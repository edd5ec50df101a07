#include "match/statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "core/parallel.h"

namespace tristim {
namespace {

template <class Sum, class Add>
Sum sumInOrder(size_t pixels, Add add) {
  std::vector<Sum> parts(chunkCount(pixels, kPixelGrain));
  parallelFor(pixels, kPixelGrain, [&](const Chunk& chunk) {
    Sum part;
    add(chunk, part);
    parts[chunk.index] = part;
  });
  Sum whole;
  for (const Sum& part : parts) whole.merge(part);
  return whole;
}

}  // namespace

Moments measureMoments(const ColorSource& colors) {
  const bool areBytes = !colors.program && colors.image().depth == Depth::kUint8 && colors.image().channels >= 3;
  return sumInOrder<Moments>(colors.image().pixels(), [&](const Chunk& chunk, Moments& part) {
    if (areBytes)
      colors.selection.forEachRun(chunk.begin, chunk.end,
                                  [&](const ImageView& run) { part.merge(momentsOfBytes(run)); });
    else
      colors.forEachSelectedTile(chunk.begin, chunk.end, [&](const Tile& tile) { part.merge(momentsOf(tile)); });
  });
}

void PairedMoments::merge(const PairedMoments& other) {
  if (other.source.count == 0) return;
  const double weight = source.count * other.source.count / (source.count + other.source.count);
  for (size_t i = 0; i < 3; ++i) {
    for (size_t j = 0; j < 3; ++j) {
      const double steps = (other.reference.mean[i] - reference.mean[i]) * (other.source.mean[j] - source.mean[j]);
      cross[i][j] += other.cross[i][j] + weight * steps;
    }
  }
  source.merge(other.source);
  reference.merge(other.reference);
}

PairedMoments measurePairs(const ColorSource& source, const ColorSource& reference) {
  requireSameSize(source.image(), reference.image());
  return sumInOrder<PairedMoments>(source.image().pixels(), [&](const Chunk& chunk, PairedMoments& part) {
    uint8_t flags[Tile::kCapacity] = {};
    uint8_t otherFlags[Tile::kCapacity] = {};
    Tile theirs;
    forEachTile(source.image(), chunk.begin, chunk.end, [&](Tile& ours, size_t first) {
      loadTile(reference.image(), first, ours.count, theirs);
      source.transform(ours);
      reference.transform(theirs);
      source.selection.flag(first, ours.count, flags);
      reference.selection.flag(first, ours.count, otherFlags);
      for (size_t i = 0; i < Tile::kCapacity; ++i) flags[i] &= otherFlags[i];
      dropUnpaired(flags, ours, theirs);
      PairedMoments pairs{momentsOf(ours), momentsOf(theirs)};
      addCrossScatter(theirs, pairs.reference.mean, ours, pairs.source.mean, pairs.cross);
      part.merge(pairs);
    });
  });
}

std::vector<float> drawColors(const Selection& selection, size_t count, uint32_t seed) {
  const size_t pixels = selection.image().pixels();
  std::vector<size_t> before(chunkCount(pixels, kPixelGrain) + 1);
  parallelFor(pixels, kPixelGrain, [&](const Chunk& chunk) {
    selection.forEachRun(chunk.begin, chunk.end,
                         [&](const ImageView& run) { before[chunk.index + 1] += run.pixels(); });
  });
  std::partial_sum(before.begin(), before.end(), before.begin());
  const size_t total = before.back();

  std::vector<size_t> picks(std::min(count, total));
  std::mt19937 random(seed);
  for (size_t i = 0; i < picks.size(); ++i) {
    const size_t first = i * total / picks.size();
    picks[i] = first + random() % ((i + 1) * total / picks.size() - first);
  }

  std::vector<float> colors(3 * picks.size());
  parallelFor(pixels, kPixelGrain, [&](const Chunk& chunk) {
    size_t passed = before[chunk.index];
    auto next = static_cast<size_t>(std::ranges::lower_bound(picks, passed) - picks.begin());
    Tile tile;
    selection.forEachRun(chunk.begin, chunk.end, [&](const ImageView& run) {
      for (; next < picks.size() && picks[next] < passed + run.pixels(); ++next) {
        loadTile(run, picks[next] - passed, 1, tile);
        for (size_t c = 0; c < 3; ++c) colors[3 * next + c] = tile.plane[c][0];
      }
      passed += run.pixels();
    });
  });

  size_t kept = 0;
  for (size_t i = 0; i < colors.size(); i += 3) {
    if (!std::isfinite(colors[i] + colors[i + 1] + colors[i + 2])) continue;
    for (size_t c = 0; c < 3; ++c) colors[kept++] = colors[i + c];
  }
  colors.resize(kept);
  return colors;
}

}  // namespace tristim
