#include "pixels/convert.h"

#include <cstring>

#include "core/parallel.h"
#include "kernels/pixels/dither.h"
#include "kernels/pixels/tile_io.h"

namespace tristim {

void convertImage(const ImageView& source, const MutableImageView& target) {
  requireSameSize(source, target);
  const bool sameLayout = source.depth == target.depth && source.channels == target.channels;
  parallelFor(source.pixels(), kPixelGrain, [&](const Chunk& chunk) {
    if (sameLayout) {
      const size_t offset = chunk.begin * source.pixelBytes();
      std::memmove(target.data + offset, source.data + offset, (chunk.end - chunk.begin) * source.pixelBytes());
    } else {
      forEachTile(source, chunk.begin, chunk.end,
                  [&](const Tile& tile, size_t first) { storeTile(tile, target, first); });
    }
  });
}

void ditherImage(const ImageView& source, const MutableImageView& target) {
  requireSameSize(source, target);
  parallelFor(source.pixels(), kPixelGrain, [&](const Chunk& chunk) {
    forEachTile(source, chunk.begin, chunk.end, [&](Tile& tile, size_t first) {
      ditherTile(tile, first, source.width);
      storeTile(tile, target, first);
    });
  });
}

}  // namespace tristim
