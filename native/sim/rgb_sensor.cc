#include "sim/rgb_sensor.h"

#include "kernels/pixels/tile_io.h"
#include "sim/rows.h"

namespace tristim {

RgbSensor::RgbSensor(size_t width, size_t height, size_t channels, std::optional<BayerPattern> filter)
    : width_(width),
      height_(height),
      channels_(channels),
      stride_(chunkCount(width, Tile::kPadding) * Tile::kPadding),
      filter_(filter),
      sums_(stride_ * height * channels) {
  preferHugePages(sums_.data(), bytes());
}

void RgbSensor::gather(std::span<const Scene> scenes, bool restart) {
  for (const Scene& scene : scenes)
    require(scene.image.width == width_ && scene.image.height == height_, "the frame must have the sensor's size");
  forEachRun(width_, height_, [&](size_t x, size_t y, size_t count) {
    Tile light;
    for (const Scene& scene : scenes) {
      loadLight(scene, y * width_ + x, count, light);
      if (scene.image.colorChannels() < channels_) spreadGray(light);
      if (scene.image.colorChannels() == 3 && filter_) mosaicTile(*filter_, y, light);
      for (size_t c = 0; c < channels_; ++c) addLight(light, c, restart && &scene == scenes.data(), sumsAt(x, y, c));
    }
  });
}

void RgbSensor::read(const ReadoutSettings& settings, bool toSrgb, const MutableImageView& out) const {
  require(out.width == width_ && out.height == height_ && out.channels == channels_, "out must match the sensor");
  forEachRun(width_, height_, [&](size_t x, size_t y, size_t count) {
    Tile codes;
    codes.count = count;
    const size_t pixel = y * width_ + x;
    for (uint32_t c = 0; c < channels_; ++c)
      readOut(settings, sumsAt(x, y, c), codes.paddedCount(), pixel, c, codes.plane[c]);
    if (toSrgb) return storeAsSrgb(codes, out, pixel);
    if (channels_ == 1) spreadGray(codes);
    storeTile(codes, out, pixel);
  });
}

}  // namespace tristim
