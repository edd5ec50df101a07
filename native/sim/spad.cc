#include "sim/spad.h"

#include "sim/rows.h"

namespace tristim {

void captureSpad(const Scene& scene, const SpadSettings& settings, std::span<uint8_t> out) {
  const size_t width = scene.image.width;
  const auto bytesFor = [&](size_t pixels) {
    return (settings.packed ? (pixels + 7) / 8 : pixels * settings.sampleBytes) * settings.channels;
  };
  require(!settings.packed || settings.bitplanes == 1, "only one bitplane can be packed");
  require(out.size() == bytesFor(width) * scene.image.height, "out must hold one frame");
  forEachRun(width, scene.image.height, [&](size_t x, size_t y, size_t count) {
    Tile light;
    loadLight(scene, y * width + x, count, light);
    detectPhotons(settings, light, y * width + x, out.data() + y * bytesFor(width) + bytesFor(x));
  });
}

}  // namespace tristim
