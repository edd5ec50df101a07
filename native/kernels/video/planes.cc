#include "kernels/video/planes.h"

#include <algorithm>
#include <cstring>
#include <memory>
#include <vector>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/video/planes.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// This leaves room for a tile's pixels, the neighbours on both sides, and a last whole vector.
constexpr size_t kRunLength = Tile::kCapacity + 4 * Tile::kPadding;

template <class Sample>
HWY_INLINE Floats loadCodes(const Sample* from) {
  return hn::ConvertTo(df, hn::PromoteTo(di, hn::LoadU(hn::Rebind<Sample, FloatTag>(), from)));
}

// Interpolates one chroma plane at every luma position of row y, starting at the even column x.
template <class Sample>
void upsample(const Planes& planes, size_t plane, size_t x, size_t y, size_t count, float* HWY_RESTRICT to) {
  const size_t width = planes.chromaWidth();
  const ChromaRows rows = planes.chromaRows(y);
  const Sample* own = static_cast<const Sample*>(planes.data) + planes.start(plane) + rows.own * width;
  const Sample* other = static_cast<const Sample*>(planes.data) + planes.start(plane) + rows.other * width;
  const auto column = [&](size_t at) {
    const Floats near = loadCodes(own + at);
    return hn::MulAdd(hn::Sub(loadCodes(other + at), near), splat(rows.share), near);
  };

  const size_t first = x / 2;
  const size_t length = (count + 1) / 2;
  alignas(64) float storage[kRunLength];
  float* halved = storage + Tile::kPadding;
  for (size_t i = 0; i < length + kLanes; i += kLanes) hn::Store(column(first + i), df, halved + i);
  halved[-1] = hn::GetLane(column(std::max<size_t>(first, 1) - 1));
  if (first + length == width) halved[length] = halved[length - 1];

  const Floats leftShare = splat(planes.sitingX / 2);
  const Floats rightShare = splat((1 - planes.sitingX) / 2);
  for (size_t i = 0; i < length; i += kLanes) {
    const Floats near = hn::Load(df, halved + i);
    const Floats even = hn::MulAdd(hn::Sub(hn::LoadU(df, halved + i - 1), near), leftShare, near);
    const Floats odd = hn::MulAdd(hn::Sub(hn::LoadU(df, halved + i + 1), near), rightShare, near);
    hn::StoreInterleaved2(even, odd, df, to + 2 * i);
  }
  hn::StoreU(hn::Zero(df), df, to + 2 * hwy::RoundUpTo(length, kLanes));
}

HWY_INLINE void storeColor(Floats r, Floats g, Floats b, Tile& tile, size_t i) {
  hn::Store(r, df, tile.plane[0] + i);
  hn::Store(g, df, tile.plane[1] + i);
  hn::Store(b, df, tile.plane[2] + i);
}

template <class Sample>
void loadAlpha(const Planes& planes, size_t x, size_t y, Tile& tile) {
  const size_t count = tile.count;
  if (!planes.hasAlpha) {
    for (size_t i = 0; i < count; i += kLanes) hn::Store(splat(1), df, tile.plane[3] + i);
    return;
  }
  const Sample* from = static_cast<const Sample*>(planes.data) + planes.alphaStart() + y * planes.width + x;
  const Floats gain = splat(1 / planes.largest());
  for (size_t i = 0; i < count; i += kLanes) hn::Store(hn::Mul(loadCodes(from + i), gain), df, tile.plane[3] + i);
}

template <class Sample>
void loadAs(const Planes& planes, size_t x, size_t y, Tile& tile) {
  const size_t count = tile.count;
  const auto row = [&](size_t plane) {
    return static_cast<const Sample*>(planes.data) + planes.start(plane) + y * planes.width + x;
  };
  const Sample* first = row(0);
  const Floats gain = splat(1 / planes.lumaSpan());
  const Floats black = splat(planes.black());
  const auto level = [&](const Sample* from) { return hn::Mul(hn::Sub(loadCodes(from), black), gain); };
  if (planes.model != Planes::Model::kYcbcr) {
    const bool gray = planes.model == Planes::Model::kGray;
    const Sample* blue = row(gray ? 0 : 1);
    const Sample* red = row(gray ? 0 : 2);
    for (size_t i = 0; i < count; i += kLanes) storeColor(level(red + i), level(first + i), level(blue + i), tile, i);
    return;
  }

  const ChromaGains gains = planes.chromaGains(1);
  const Floats neutral = splat(planes.neutral());
  const auto convert = [&](size_t i, Floats blueCodes, Floats redCodes) {
    const Floats luma = level(first + i);
    const Floats cb = hn::Sub(blueCodes, neutral);
    const Floats cr = hn::Sub(redCodes, neutral);
    const Floats green = hn::MulAdd(cb, splat(gains.greenFromBlue), hn::MulAdd(cr, splat(gains.greenFromRed), luma));
    storeColor(hn::MulAdd(cr, splat(gains.red), luma), green, hn::MulAdd(cb, splat(gains.blue), luma), tile, i);
  };
  if (!planes.halfWidth) {
    const Sample* cb = row(1);
    const Sample* cr = row(2);
    for (size_t i = 0; i < count; i += kLanes) convert(i, loadCodes(cb + i), loadCodes(cr + i));
    return;
  }
  const size_t odd = x % 2;
  alignas(64) float chroma[2][kRunLength];
  for (size_t c = 0; c < 2; ++c) upsample<Sample>(planes, 1 + c, x - odd, y, count + odd, chroma[c]);
  for (size_t i = 0; i < count; i += kLanes)
    convert(i, hn::LoadU(df, chroma[0] + odd + i), hn::LoadU(df, chroma[1] + odd + i));
}

// Holds the two colour differences of a row, each with padding before and after.
class RowSignals {
 public:
  explicit RowSignals(size_t width) : stride_(hwy::RoundUpTo(width, Tile::kPadding) + 4 * Tile::kPadding) {
    values_.resize(2 * stride_ + Tile::kPadding);
    void* start = values_.data();
    size_t bytes = values_.size() * sizeof(float);
    first_ = static_cast<float*>(std::align(64, sizeof(float), start, bytes)) + Tile::kPadding;
  }
  float* operator[](size_t signal) { return first_ + signal * stride_; }

 private:
  size_t stride_;
  std::vector<float> values_;
  float* first_;
};

HWY_INLINE Floats loadUnit(const float* from) { return clamp(hn::Load(df, from), hn::Zero(df), splat(1)); }

// Stores read(i) × gain + offset, rounded, for each i below `count`.
template <class Sample, class Read>
HWY_INLINE void storeCodes(const Read& read, size_t count, float gain, float offset, float largest, Sample* to) {
  const hn::Rebind<Sample, FloatTag> d;
  const auto codes = [&](size_t i) {
    const Floats scaled = hn::MulAdd(read(i), splat(gain), splat(offset + 0.5F));
    return hn::DemoteTo(d, hn::ConvertTo(di, hn::Min(scaled, splat(largest))));
  };
  size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) hn::StoreU(codes(i), d, to + i);
  if (i == count) return;
  Sample tail[kLanes];
  hn::StoreU(codes(i), d, tail);
  std::memcpy(to + i, tail, (count - i) * sizeof(Sample));
}

void layOver(const std::array<float, 3>& background, Tile& tile) {
  for (size_t c = 0; c < 3; ++c) {
    const Floats behind = splat(background[c]);
    for (size_t i = 0, count = tile.count; i < count; i += kLanes) {
      const Floats over = hn::Sub(loadUnit(tile.plane[c] + i), behind);
      hn::Store(hn::MulAdd(over, loadUnit(tile.plane[3] + i), behind), df, tile.plane[c] + i);
    }
  }
}

// Stores the tile's luma, and its colour differences times `share`. With `kAdds`, those are added to the previous
// line's.
template <bool kAdds, class Sample>
void storeLuma(const Tile& tile, const Planes& planes, float share, float* blue, float* red, Sample* to) {
  const Floats redWeight = splat(planes.redWeight);
  const Floats blueWeight = splat(planes.blueWeight);
  const auto keep = [&](Floats difference, float* at) {
    hn::Store(kAdds ? hn::MulAdd(difference, splat(share), hn::Load(df, at)) : hn::Mul(difference, splat(share)), df,
              at);
  };
  const auto split = [&](size_t i) {
    const Floats r = loadUnit(tile.plane[0] + i), g = loadUnit(tile.plane[1] + i), b = loadUnit(tile.plane[2] + i);
    const Floats luma = hn::MulAdd(hn::Sub(r, g), redWeight, hn::MulAdd(hn::Sub(b, g), blueWeight, g));
    keep(hn::Sub(b, luma), blue + i);
    keep(hn::Sub(r, luma), red + i);
    return luma;
  };
  storeCodes(split, tile.count, planes.lumaSpan(), planes.black(), planes.largest(), to);
}

// `signal` holds `width` values of B′ − Y′ for plane 1, or of R′ − Y′ for plane 2.
template <class Sample>
void storeChroma(float* signal, size_t width, const Planes& planes, size_t plane, size_t row) {
  signal[-1] = signal[0];
  std::fill(signal + width, signal + planes.width + 1, signal[width - 1]);
  const float gain = planes.chromaSpan() / (2 * (1 - (plane == 1 ? planes.blueWeight : planes.redWeight)));
  Sample* to = static_cast<Sample*>(planes.data) + planes.start(plane) + row * planes.chromaWidth();
  const auto whole = [&](size_t i) { return hn::Load(df, signal + i); };
  const auto halved = [&](size_t i) {
    Floats left, middle, right;
    hn::LoadInterleaved2(df, signal + 2 * i - 1, left, middle);
    hn::LoadInterleaved2(df, signal + 2 * i, middle, right);
    return hn::MulAdd(hn::Add(left, right), splat(0.25F), hn::Mul(middle, splat(0.5F)));
  };
  if (planes.halfWidth)
    storeCodes(halved, planes.chromaWidth(), gain, planes.neutral(), planes.largest(), to);
  else
    storeCodes(whole, planes.chromaWidth(), gain, planes.neutral(), planes.largest(), to);
}

template <class Sample>
void storeAs(const PixelSource& source, const Background& background, const Planes& planes, size_t first, size_t end) {
  RowSignals signals(planes.width);
  Tile tile{};
  const auto storeLine = [&](size_t y, float share, bool adds) {
    Sample* luma = static_cast<Sample*>(planes.data) + y * planes.width;
    Sample* alpha = planes.hasAlpha ? luma + planes.alphaStart() : nullptr;
    for (size_t x = 0; x < source.width; x += Tile::kCapacity) {
      source.load(x, std::min(y, source.height - 1), std::min(Tile::kCapacity, source.width - x), tile);
      if (background) layOver(*background, tile);
      (adds ? storeLuma<true, Sample> : storeLuma<false, Sample>)(tile, planes, share, signals[0] + x, signals[1] + x,
                                                                  luma + x);
      if (alpha == nullptr) continue;
      storeCodes([&](size_t i) { return loadUnit(tile.plane[3] + i); }, tile.count, planes.largest(), 0,
                 planes.largest(), alpha + x);
    }
    for (Sample* row : {luma, alpha}) {
      if (row != nullptr) std::fill(row + source.width, row + planes.width, row[source.width - 1]);
    }
  };

  for (size_t chromaRow = first; chromaRow < end; ++chromaRow) {
    const LumaRows luma = planes.lumaRows(chromaRow);
    // The last row of a frame of odd height counts twice.
    for (size_t line = 0; line < luma.count; ++line)
      storeLine(std::min(luma.rows[line], planes.height - 1), luma.shares[line], line > 0);
    for (size_t c = 0; c < 2; ++c) storeChroma<Sample>(signals[c], source.width, planes, 1 + c, chromaRow);
  }
}

}  // namespace

void loadPlanes(const Planes& planes, size_t x, size_t y, size_t count, Tile& tile) {
  tile.count = count;
  (planes.bits == 8 ? loadAs<uint8_t> : loadAs<uint16_t>)(planes, x, y, tile);
  (planes.bits == 8 ? loadAlpha<uint8_t> : loadAlpha<uint16_t>)(planes, x, y, tile);
}

void addCodes(const Tile& tile, bool gray, std::array<uint64_t, 3>& sums) {
  Ints total[3] = {hn::Zero(di), hn::Zero(di), hn::Zero(di)};
  const auto add = [&](size_t i, const auto& keep) {
    const auto codes = [&](size_t c) { return keep(toCodes<uint8_t>(hn::Load(df, tile.plane[c] + i))); };
    if (gray) {
      const auto term = [&](size_t c, int weight) { return hn::Mul(codes(c), hn::Set(di, weight)); };
      const Ints mixed = hn::Add(hn::Add(term(0, 9798), term(1, 19235)), hn::Add(term(2, 3735), hn::Set(di, 16384)));
      total[0] = hn::Add(total[0], hn::ShiftRight<15>(mixed));
    } else {
      for (size_t c = 0; c < 3; ++c) total[c] = hn::Add(total[c], codes(c));
    }
  };
  size_t i = 0;
  for (; i + kLanes <= tile.count; i += kLanes) add(i, [](Ints codes) { return codes; });
  if (i < tile.count) add(i, [&](Ints codes) { return hn::IfThenElseZero(hn::FirstN(di, tile.count - i), codes); });
  for (size_t c = 0; c < 3; ++c) sums[c] += static_cast<uint64_t>(hn::GetLane(hn::SumOfLanes(di, total[c])));
}

void storePlanes(const PixelSource& source, const Background& background, const Planes& planes, size_t first,
                 size_t end) {
  (planes.bits == 8 ? storeAs<uint8_t> : storeAs<uint16_t>)(source, background, planes, first, end);
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(loadPlanes);
HWY_EXPORT(addCodes);
HWY_EXPORT(storePlanes);

void loadPlanes(const Planes& planes, size_t x, size_t y, size_t count, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(loadPlanes)(planes, x, y, count, tile);
}

void addCodes(const Tile& tile, bool gray, std::array<uint64_t, 3>& sums) {
  HWY_DYNAMIC_DISPATCH(addCodes)(tile, gray, sums);
}

void storePlanes(const PixelSource& source, const Background& background, const Planes& planes, size_t first,
                 size_t end) {
  HWY_DYNAMIC_DISPATCH(storePlanes)(source, background, planes, first, end);
}

}  // namespace tristim
#endif
