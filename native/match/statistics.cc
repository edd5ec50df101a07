#include "match/statistics.h"

#include <vector>

#include "core/parallel.h"
#include "kernels/tile_io.h"

namespace tristim {

Moments measureMoments(const Selection& selection) {
  const size_t pixels = selection.image().pixels();
  std::vector<Moments> parts(chunkCount(pixels, kPixelGrain));
  parallelFor(pixels, kPixelGrain, [&](const Chunk& chunk) {
    Moments part;
    selection.forEachRun(chunk.begin, chunk.end, [&](const ImageView& run) {
      forEachTile(run, 0, run.pixels(), [&](const Tile& tile, size_t /*first*/) { part.merge(momentsOf(tile)); });
    });
    parts[chunk.index] = part;
  });
  Moments whole;
  for (const Moments& part : parts) whole.merge(part);
  return whole;
}

}  // namespace tristim
