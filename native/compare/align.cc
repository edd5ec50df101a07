#include "compare/align.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <vector>

#include "core/error.h"
#include "core/parallel.h"
#include "core/task.h"

namespace tristim {
namespace {

int16_t fill(const AlignBlock<int16_t>& block, const AlignScores<int16_t>& scores) {
  return alignShorts(block, scores);
}
int32_t fill(const AlignBlock<int32_t>& block, const AlignScores<int32_t>& scores) {
  return alignIntegers(block, scores);
}
double fill(const AlignBlock<double>& block, const AlignScores<double>& scores) { return alignReals(block, scores); }

// Blocks on the same anti-diagonal are independent, so they run in parallel.
template <class Score>
double alignPiece(Symbols a, Symbols b, const AlignScores<Score>& scores, bool local) {
  using Block = AlignBlock<Score>;
  const size_t length = a.size();
  const auto leadingGap = [&](size_t count) {
    const double gap = local || count == 0 ? 0 : scores.gapOpen + static_cast<double>(count - 1) * scores.gapExtend;
    return static_cast<Score>(scores.zero + gap);
  };
  std::vector<AlignEdge<Score>> top(length);
  // No gap may cross the matrix's edge. With this score, extending one is no better than opening one.
  for (size_t i = 0; i < length; ++i)
    top[i] = {leadingGap(i + 1), static_cast<Score>(leadingGap(i + 1) + scores.gapOpen)};
  std::vector<AlignEdge<Score>> side = top;

  const size_t down = chunkCount(length, Block::kMostRows);
  const size_t across = chunkCount(length, Block::kMostColumns);
  std::vector<Score> corners(down), highest(down, scores.zero);
  for (size_t row = 0; row < down; ++row) corners[row] = leadingGap(row * Block::kMostRows);
  size_t done = 0;
  for (size_t wave = 0; wave + 1 < down + across; ++wave) {
    const size_t first = wave < across ? 0 : wave - across + 1;
    const size_t count = std::min(wave + 1, down) - first;
    const auto blocks = static_cast<double>(down * across);
    const ProgressStage stage(static_cast<double>(done) / blocks, static_cast<double>(done + count) / blocks);
    parallelFor(count, 1, [&](const Chunk& chunk) {
      const size_t row = first + chunk.index;
      const size_t y = row * Block::kMostRows;
      const size_t x = (wave - row) * Block::kMostColumns;
      const Symbols columns = b.subspan(x, std::min(Block::kMostColumns, length - x));
      const Block block{
          a.subspan(y, std::min(Block::kMostRows, length - y)), columns, &side[y], &top[x], corners[row], local};
      corners[row] = top[x + columns.size() - 1].best;
      highest[row] = std::max(highest[row], fill(block, scores));
    });
    done += count;
  }
  return static_cast<double>(local ? *std::max_element(highest.begin(), highest.end()) : top.back().best) - scores.zero;
}

template <class Score>
double addPieces(Symbols a, Symbols b, size_t pieceLength, const AlignScores<Score>& scores, bool local) {
  if (a.size() <= pieceLength) return alignPiece(a, b, scores, local);
  std::vector<double> totals(chunkCount(a.size(), pieceLength));
  parallelFor(a.size(), pieceLength, [&](const Chunk& piece) {
    const size_t length = piece.end - piece.begin;
    totals[piece.index] = alignPiece(a.subspan(piece.begin, length), b.subspan(piece.begin, length), scores, local);
  });
  return std::accumulate(totals.begin(), totals.end(), 0.0);
}

// Returns the power of ten that makes every score an integer. Integers are exact, and more of them fit in a vector.
std::optional<double> wholeScale(const AlignScores<double>& scores) {
  const double values[] = {scores.match, scores.mismatch, scores.gapOpen, scores.gapExtend};
  for (const double scale : {1.0, 1e1, 1e2, 1e3, 1e4}) {
    const auto isWhole = [&](double value) { return std::round(value * scale) / scale == value; };
    if (std::all_of(std::begin(values), std::end(values), isWhole)) return scale;
  }
  return std::nullopt;
}

// Returns the scaled scores, or nothing if aligning `length` symbols could overflow the type.
template <class Score>
std::optional<AlignScores<Score>> narrowed(const AlignScores<double>& scores, double scale, size_t length) {
  // No cell scores worse than two gaps from the corner, and no intermediate sum is more than a few steps below that.
  const auto symbols = static_cast<double>(length);
  const double lowest = scale * (4 * scores.gapOpen + 2 * symbols * scores.gapExtend + std::min(scores.mismatch, 0.0));
  const double highest = scale * symbols * scores.match;
  constexpr double kMost = std::numeric_limits<Score>::max();
  if (!(highest - lowest < 2 * kMost && -lowest < kMost && scale * scores.match < kMost)) return std::nullopt;
  const auto whole = [](double value) { return static_cast<Score>(std::lround(value)); };
  return AlignScores<Score>{whole(scale * scores.match), whole(scale * scores.mismatch), whole(scale * scores.gapOpen),
                            whole(scale * scores.gapExtend), whole(-kMost - lowest)};
}

}  // namespace

double alignPieces(Symbols a, Symbols b, size_t pieceLength, const AlignScores<double>& scores, bool local) {
  require(a.size() == b.size() && pieceLength > 0, "the sequences must have one length");
  if (a.empty()) return 0;
  if (const std::optional<double> scale = wholeScale(scores)) {
    const size_t length = std::min(pieceLength, a.size());
    if (const auto shorts = narrowed<int16_t>(scores, *scale, length))
      return addPieces(a, b, pieceLength, *shorts, local) / *scale;
    if (const auto integers = narrowed<int32_t>(scores, *scale, length))
      return addPieces(a, b, pieceLength, *integers, local) / *scale;
  }
  return addPieces(a, b, pieceLength, scores, local);
}

}  // namespace tristim
