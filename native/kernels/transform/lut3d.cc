#include "kernels/transform/lut3d.h"

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transform/lut3d.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/math-inl.h"
#include "kernels/transform/nodes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// A first pass finds every pixel's nodes and weights on whole vectors. A second reads each node with one 128-bit load,
// which is several times cheaper than gathering its three channels.
template <size_t kOffsets, size_t kWeights>
struct Cells {
  alignas(64) int32_t offset[kOffsets][Tile::kCapacity];
  alignas(64) float weight[kWeights][Tile::kCapacity];
};

// The distance from a node to its neighbour along each axis, counted in floats.
struct Strides {
  explicit Strides(size_t size) : r(static_cast<int32_t>(4 * size * size)), g(static_cast<int32_t>(4 * size)) {}
  int32_t r;
  int32_t g;
  int32_t b = 4;
};

// Gives the offset of the cell's first node, and turns r, g and b into positions within the cell.
HWY_INLINE Ints locate(size_t size, Floats& r, Floats& g, Floats& b) {
  const Floats last = splat(static_cast<float>(size - 1));
  const auto split = [&](Floats& v) HWY_ATTR {
    const Floats position = clamp(hn::Mul(v, last), hn::Zero(df), last);
    const Floats cell = hn::Min(hn::Floor(position), hn::Sub(last, splat(1)));
    v = hn::Sub(position, cell);
    return cell;
  };
  const Floats side = splat(static_cast<float>(size));
  const Floats row = hn::MulAdd(split(r), side, split(g));
  return hn::ShiftLeft<2>(hn::ConvertTo(di, hn::MulAdd(row, side, split(b))));
}

#if HWY_TARGET == HWY_SCALAR

template <class Blend>
HWY_INLINE void blendNodes(const float* nodes, Tile& tile, Blend blend) {
  for (size_t i = 0, end = tile.paddedCount(); i < end; ++i) {
    for (size_t c = 0; c < 3; ++c) {
      const auto node = [&](const int32_t* offsets, int32_t step) { return splat(nodes[offsets[i] + step + c]); };
      tile.plane[c][i] = hn::GetLane(blend(node, [i](const float* weights) { return splat(weights[i]); }));
    }
  }
}

#else

template <int kPixel, class Blend>
HWY_INLINE Floats blendPixels(const float* nodes, size_t i, Blend blend) {
  return blend([=](const int32_t* offsets, int32_t step)
                   HWY_ATTR { return loadNodes(df, nodes + step, offsets + i + kPixel); },
               [=](const float* weights) HWY_ATTR { return hn::Broadcast<kPixel>(hn::Load(df, weights + i)); });
}

// blend(node, weight) computes one pixel. It reads nodes with node(offsets, step), and weights with weight(weights).
template <class Blend>
HWY_INLINE void blendNodes(const float* nodes, Tile& tile, Blend blend) {
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    prefetchUpcoming(tile, i);
    const Floats p0 = blendPixels<0>(nodes, i, blend);
    const Floats p1 = blendPixels<1>(nodes, i, blend);
    const Floats p2 = blendPixels<2>(nodes, i, blend);
    const Floats p3 = blendPixels<3>(nodes, i, blend);
    // Transposes each block of four pixels back into planes.
    const Floats rg02 = hn::InterleaveLower(df, p0, p2);
    const Floats rg13 = hn::InterleaveLower(df, p1, p3);
    hn::Store(hn::InterleaveLower(df, rg02, rg13), df, tile.plane[0] + i);
    hn::Store(hn::InterleaveUpper(df, rg02, rg13), df, tile.plane[1] + i);
    hn::Store(hn::InterleaveLower(df, hn::InterleaveUpper(df, p0, p2), hn::InterleaveUpper(df, p1, p3)), df,
              tile.plane[2] + i);
  }
}

#endif

void tetrahedral(const Lut3d& lut, Tile& tile) {
  const Strides stride(lut.size);
  const int32_t diagonal = stride.r + stride.g + stride.b;
  Cells<3, 3> cells;
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    Floats r = hn::Load(df, tile.plane[0] + i);
    Floats g = hn::Load(df, tile.plane[1] + i);
    Floats b = hn::Load(df, tile.plane[2] + i);
    const Ints origin = locate(lut.size, r, g, b);
    const Floats most = hn::Max(hn::Max(r, g), b);
    const Floats least = hn::Min(hn::Min(r, g), b);
    // The path across the cell follows the axes from the largest fraction down. If two tie, the node between has no
    // weight.
    const auto axisOf = [&](Floats position) HWY_ATTR {
      const Ints other =
          hn::IfThenElse(hn::RebindMask(di, hn::Eq(g, position)), hn::Set(di, stride.g), hn::Set(di, stride.b));
      return hn::IfThenElse(hn::RebindMask(di, hn::Eq(r, position)), hn::Set(di, stride.r), other);
    };
    hn::Store(origin, di, cells.offset[0] + i);
    hn::Store(hn::Add(origin, axisOf(most)), di, cells.offset[1] + i);
    hn::Store(hn::Sub(origin, axisOf(least)), di, cells.offset[2] + i);
    hn::Store(most, df, cells.weight[0] + i);
    hn::Store(hn::Max(hn::Min(r, g), hn::Min(hn::Max(r, g), b)), df, cells.weight[1] + i);
    hn::Store(least, df, cells.weight[2] + i);
  }
  blendNodes(lut.nodes.data()->rgb, tile, [&](auto node, auto weight) HWY_ATTR {
    const Floats first = node(cells.offset[0], 0);
    const Floats second = node(cells.offset[1], 0);
    const Floats third = node(cells.offset[2], diagonal);
    const Floats fourth = node(cells.offset[0], diagonal);
    Floats sum = lerp(first, second, weight(cells.weight[0]));
    sum = hn::MulAdd(hn::Sub(third, second), weight(cells.weight[1]), sum);
    return hn::MulAdd(hn::Sub(fourth, third), weight(cells.weight[2]), sum);
  });
}

void trilinear(const Lut3d& lut, Tile& tile) {
  const Strides stride(lut.size);
  Cells<1, 3> cells;
  for (size_t i = 0, end = tile.paddedCount(); i < end; i += kLanes) {
    Floats position[3];
    for (size_t c = 0; c < 3; ++c) position[c] = hn::Load(df, tile.plane[c] + i);
    hn::Store(locate(lut.size, position[0], position[1], position[2]), di, cells.offset[0] + i);
    for (size_t c = 0; c < 3; ++c) hn::Store(position[c], df, cells.weight[c] + i);
  }
  blendNodes(lut.nodes.data()->rgb, tile, [&](auto node, auto weight) HWY_ATTR {
    const Floats g = weight(cells.weight[1]);
    const Floats b = weight(cells.weight[2]);
    const auto edge = [&](int32_t step) HWY_ATTR {
      return lerp(node(cells.offset[0], step), node(cells.offset[0], step + stride.b), b);
    };
    return lerp(lerp(edge(0), edge(stride.g), g), lerp(edge(stride.r), edge(stride.r + stride.g), g),
                weight(cells.weight[0]));
  });
}

}  // namespace

void applyLut3d(const Lut3d& lut, Tile& tile) {
  if (lut.tetrahedral)
    tetrahedral(lut, tile);
  else
    trilinear(lut, tile);
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(applyLut3d);

void applyLut3d(const Lut3d& lut, Tile& tile) { HWY_DYNAMIC_DISPATCH(applyLut3d)(lut, tile); }

}  // namespace tristim
#endif
