#include "io/bands.h"

#include "kernels/pixels/tile_io.h"

namespace tristim {

uint8_t* Scratch::bytes(size_t count) {
  if (count > memory_.size()) {
    memory_ = ZeroedArray<uint8_t>(count);
    preferHugePages(memory_.data(), count);
  }
  return memory_.data();
}

ImageView convertBand(const ImageView& band, size_t channels, Depth depth, Scratch& scratch, void (*adjust)(Tile&)) {
  if (band.channels == channels && band.depth == depth && adjust == nullptr) return band;
  const MutableImageView converted = scratch.image(band.width, band.height, channels, depth);
  forEachTile(band, 0, band.pixels(), [&](Tile& tile, size_t first) {
    if (adjust != nullptr) adjust(tile);
    storeTile(tile, converted, first);
  });
  return converted;
}

Bytes join(std::vector<Bytes>& pieces) {
  size_t total = 0;
  for (const Bytes& piece : pieces) total += piece.size();
  Bytes whole;
  whole.reserve(total);
  preferHugePages(whole.data(), total);
  for (Bytes& piece : pieces) {
    append(whole, piece);
    piece = Bytes();
  }
  return whole;
}

}  // namespace tristim
