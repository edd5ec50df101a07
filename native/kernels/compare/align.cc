#include "kernels/compare/align.h"

#include <algorithm>
#include <utility>

#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/compare/align.cc"
#endif
#include <hwy/foreach_target.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tristim::HWY_NAMESPACE {
namespace {

// The cells of one anti-diagonal are independent, so they are computed as a vector. Per-row arrays run forwards and
// per-column arrays run backwards, so every load is contiguous. Whole vectors overrun both ends of a diagonal, into
// cells that are either finished or not begun. Each edge value is therefore written just before it is used.
template <class Score, bool kLocal>
Score sweep(const AlignBlock<Score>& block, const AlignScores<Score>& scores) {
  using Block = AlignBlock<Score>;
  const hn::ScalableTag<Score> d;
  constexpr size_t kWidth = hn::MaxLanes(d);
  constexpr size_t kMargin = 64 / sizeof(Score);
  alignas(64) Score byRow[5][Block::kMostRows + 2 * kMargin] = {};
  alignas(64) Score byColumn[2][Block::kMostColumns + 2 * kMargin] = {};
  Score *current = byRow[0] + kMargin, *previous = byRow[1] + kMargin, *earlier = byRow[2] + kMargin;
  Score *rowGaps = byRow[3] + kMargin, *rowSymbols = byRow[4] + kMargin;
  Score *columnGaps = byColumn[0] + kMargin, *columnSymbols = byColumn[1] + kMargin;
  const size_t height = block.rows.size(), width = block.columns.size();
  std::copy(block.rows.begin(), block.rows.end(), rowSymbols);
  std::copy(block.columns.rbegin(), block.columns.rend(), columnSymbols);

  const auto match = hn::Set(d, scores.match), mismatch = hn::Set(d, scores.mismatch);
  const auto open = hn::Set(d, scores.gapOpen), extend = hn::Set(d, scores.gapExtend);
  const auto zero = hn::Set(d, scores.zero);
  auto highest = zero;
  earlier[-1] = block.corner;
  for (size_t diagonal = 0; diagonal + 1 < height + width; ++diagonal) {
    if (diagonal < width) {
      previous[-1] = block.top[diagonal].best;
      columnGaps[width - 1 - diagonal] = block.top[diagonal].gap;
    }
    if (diagonal < height) {
      previous[diagonal] = block.side[diagonal].best;
      rowGaps[diagonal] = block.side[diagonal].gap;
    }
    const size_t first = diagonal < width ? 0 : diagonal - width + 1;
    const size_t end = std::min(diagonal + 1, height);
    const auto shift = static_cast<ptrdiff_t>(width - 1) - static_cast<ptrdiff_t>(diagonal);
    const auto cells = [&](size_t i) HWY_ATTR {
      const ptrdiff_t j = shift + static_cast<ptrdiff_t>(i);
      const auto same = hn::Eq(hn::Load(d, rowSymbols + i), hn::LoadU(d, columnSymbols + j));
      const auto paired = hn::Add(hn::LoadU(d, earlier + i - 1), hn::IfThenElse(same, match, mismatch));
      const auto across = hn::Max(hn::Add(hn::Load(d, rowGaps + i), extend), hn::Add(hn::Load(d, previous + i), open));
      const auto down =
          hn::Max(hn::Add(hn::LoadU(d, columnGaps + j), extend), hn::Add(hn::LoadU(d, previous + i - 1), open));
      auto best = hn::Max(paired, hn::Max(across, down));
      if constexpr (kLocal) best = hn::Max(best, zero);
      hn::Store(across, d, rowGaps + i);
      hn::StoreU(down, d, columnGaps + j);
      hn::Store(best, d, current + i);
      return best;
    };
    for (size_t i = first / kWidth * kWidth; i < end; i += kWidth) {
      [[maybe_unused]] auto best = cells(i);
      if constexpr (kLocal) {
        if (HWY_UNLIKELY(i < first)) best = hn::IfThenElse(hn::FirstN(d, first - i), zero, best);
        if (HWY_UNLIKELY(i + kWidth > end)) best = hn::IfThenElse(hn::FirstN(d, end - i), best, zero);
        highest = hn::Max(highest, best);
      }
    }
    if (diagonal + 1 >= width) block.side[first] = {current[first], rowGaps[first]};
    if (end == height)
      block.top[diagonal + 1 - height] = {current[height - 1], columnGaps[shift + static_cast<ptrdiff_t>(height) - 1]};
    current = std::exchange(earlier, std::exchange(previous, current));
  }
  return hn::GetLane(hn::MaxOfLanes(d, highest));
}

}  // namespace

int16_t alignShorts(const AlignBlock<int16_t>& block, const AlignScores<int16_t>& scores) {
  return block.local ? sweep<int16_t, true>(block, scores) : sweep<int16_t, false>(block, scores);
}

int32_t alignIntegers(const AlignBlock<int32_t>& block, const AlignScores<int32_t>& scores) {
  return block.local ? sweep<int32_t, true>(block, scores) : sweep<int32_t, false>(block, scores);
}

double alignReals(const AlignBlock<double>& block, const AlignScores<double>& scores) {
  return block.local ? sweep<double, true>(block, scores) : sweep<double, false>(block, scores);
}

}  // namespace tristim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tristim {

HWY_EXPORT(alignShorts);
HWY_EXPORT(alignIntegers);
HWY_EXPORT(alignReals);

int16_t alignShorts(const AlignBlock<int16_t>& block, const AlignScores<int16_t>& scores) {
  return HWY_DYNAMIC_DISPATCH(alignShorts)(block, scores);
}

int32_t alignIntegers(const AlignBlock<int32_t>& block, const AlignScores<int32_t>& scores) {
  return HWY_DYNAMIC_DISPATCH(alignIntegers)(block, scores);
}

double alignReals(const AlignBlock<double>& block, const AlignScores<double>& scores) {
  return HWY_DYNAMIC_DISPATCH(alignReals)(block, scores);
}

}  // namespace tristim
#endif
