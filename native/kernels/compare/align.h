#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace tristim {

template <class Score>
struct AlignScores {
  Score match, mismatch, gapOpen, gapExtend;
  // This value represents a score of 0. The bias lets a narrow type use its whole range.
  Score zero = 0;
};

// A cell on a block's edge: its best score, and the best that ends in a gap which crosses that edge.
template <class Score>
struct AlignEdge {
  Score best, gap;
};

// A rectangle of Gotoh's alignment matrix. On entry, `side` is the column to its left and `top` is the row above it. On
// return they are its own last column and row.
template <class Score>
struct AlignBlock {
  static constexpr size_t kMostRows = 4096 / sizeof(Score);
  static constexpr size_t kMostColumns = 2048;

  std::span<const uint16_t> rows, columns;
  AlignEdge<Score>* side;
  AlignEdge<Score>* top;
  // The best score of the cell above and to the left.
  Score corner;
  // If true, the alignment is local, so no cell scores below zero.
  bool local;
};

// Each of these fills a block. For a local block, it returns the highest score.
int16_t alignShorts(const AlignBlock<int16_t>& block, const AlignScores<int16_t>& scores);
int32_t alignIntegers(const AlignBlock<int32_t>& block, const AlignScores<int32_t>& scores);
double alignReals(const AlignBlock<double>& block, const AlignScores<double>& scores);

}  // namespace tristim
