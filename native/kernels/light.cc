#include "kernels/light.h"

#include <cmath>

#include "kernels/tile_io.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/light.cc"
#include <hwy/foreach_target.h>

#include "kernels/random-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// Far beyond any scene, and low enough that no sum or product of it overflows.
constexpr float kBrightest = 1e18F;

const float* srgbTable() {
  static const auto table = [] {
    std::array<float, 256> light{};
    for (size_t code = 0; code < light.size(); ++code) {
      const double v = static_cast<double>(code) / 255;
      light[code] = static_cast<float>(v < 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4));
    }
    return light;
  }();
  return table.data();
}

template <class Map>
HWY_INLINE void mapPlanes(Tile& tile, size_t channels, Map map) {
  for (size_t c = 0; c < channels; ++c) {
    for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes)
      hn::Store(map(hn::Load(df, tile.plane[c] + i)), df, tile.plane[c] + i);
  }
}

HWY_INLINE Floats bounded(Floats v) { return clamp(v, splat(0), splat(kBrightest)); }

}  // namespace

void loadLight(const Scene& scene, size_t first, size_t count, Tile& tile) {
  tristim::loadTile(scene.image, first, count, tile);
  const size_t channels = scene.image.colorChannels();
  if (scene.linear) {
    mapPlanes(tile, channels, [](Floats v) HWY_ATTR { return bounded(v); });
  } else if (scene.image.depth == Depth::kUint8) {
    const float* table = srgbTable();
    mapPlanes(tile, channels, [&](Floats v) HWY_ATTR { return hn::GatherIndex(df, table, toCodes<uint8_t>(v)); });
  } else {
    mapPlanes(tile, channels, [](Floats v) HWY_ATTR { return bounded(exact::decodeSrgb(bounded(v))); });
  }
}

void addLight(const Tile& tile, size_t channel, bool restart, float* sums) {
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    const Floats light = hn::Load(df, tile.plane[channel] + i);
    hn::StoreU(restart ? light : light + hn::LoadU(df, sums + i), df, sums + i);
  }
}

void storeAsSrgb(Tile& tile, const MutableImageView& image, size_t first) {
  const float white = whiteOf(image.depth);
  mapPlanes(tile, image.colorChannels(), [&](Floats v) HWY_ATTR {
    const Floats encoded = exact::encodeSrgb(clamp(v, splat(0), splat(1)));
    // Rounded here, because storeTile's fused rounding could settle a tie otherwise.
    return white == 1 ? encoded : hn::Round(encoded * splat(white)) * splat(1 / white);
  });
  if (image.colorChannels() == 1) spreadGray(tile);
  tristim::storeTile(tile, image, first);
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(loadLight);
HWY_EXPORT(addLight);
HWY_EXPORT(storeAsSrgb);

void loadLight(const Scene& scene, size_t first, size_t count, Tile& tile) { HWY_DYNAMIC_DISPATCH(loadLight)(scene, first, count, tile); }

void addLight(const Tile& tile, size_t channel, bool restart, float* sums) { HWY_DYNAMIC_DISPATCH(addLight)(tile, channel, restart, sums); }

void storeAsSrgb(Tile& tile, const MutableImageView& image, size_t first) { HWY_DYNAMIC_DISPATCH(storeAsSrgb)(tile, image, first); }

}  // namespace tristim
#endif
