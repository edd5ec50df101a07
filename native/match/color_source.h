#pragma once

#include <cstddef>
#include <memory>

#include "kernels/pixels/tile_io.h"
#include "pixels/selection.h"
#include "transform/program.h"

namespace tristim {

// The selected pixels of an image, after an optional transform. The transformed image is never stored.
struct ColorSource {
  Selection selection;
  // If this is null, the pixels are used unchanged.
  std::shared_ptr<const Program> program;

  const ImageView& image() const { return selection.image(); }

  // A non-finite pixel stays non-finite, even if the program would clip it.
  void transform(Tile& tile) const {
    if (!program) return;
    if (image().depth != Depth::kFloat32) return program->run(tile);
    float zeroOrNan[Tile::kCapacity];
    const size_t count = tile.paddedCount();
    for (size_t i = 0; i < count; ++i) zeroOrNan[i] = 0 * (tile.plane[0][i] + tile.plane[1][i] + tile.plane[2][i]);
    program->run(tile);
    for (size_t i = 0; i < count; ++i) tile.plane[0][i] += zeroOrNan[i];
  }

  // Calls visit(tile) for the selected pixels among [begin, end).
  template <class Visit>
  void forEachSelectedTile(size_t begin, size_t end, Visit&& visit) const {
    selection.forEachRun(begin, end, [&](const ImageView& run) {
      forEachTile(run, 0, run.pixels(), [&](Tile& tile, size_t /*first*/) {
        transform(tile);
        visit(tile);
      });
    });
  }
};

}  // namespace tristim
