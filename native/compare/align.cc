#include "compare/align.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <vector>

#include "core/error.h"
#include "core/parallel.h"
#include "core/task.h"

namespace tristim {
namespace {

int32_t fill(const AlignBlock<int32_t>& block, const AlignScores<int32_t>& scores) {
  return alignIntegers(block, scores);
}
double fill(const AlignBlock<double>& block, const AlignScores<double>& scores) { return alignReals(block, scores); }

// Blocks on one anti-diagonal need nothing from each other, so they run together.
template <class Score>
Score alignPiece(Symbols a, Symbols b, const AlignScores<Score>& scores, bool local) {
  using Block = AlignBlock<Score>;
  const size_t length = a.size();
  const auto leadingGap = [&](size_t count) {
    return local || count == 0 ? 0 : scores.gapOpen + static_cast<Score>(count - 1) * scores.gapExtend;
  };
  std::vector<AlignEdge<Score>> top(length);
  // No gap crosses the matrix's own edge: at this score, extending one is no better than opening one.
  for (size_t i = 0; i < length; ++i) top[i] = {leadingGap(i + 1), leadingGap(i + 1) + scores.gapOpen};
  std::vector<AlignEdge<Score>> side = top;

  const size_t down = chunkCount(length, Block::kMostRows);
  const size_t across = chunkCount(length, Block::kMostColumns);
  std::vector<Score> corners(down), highest(down);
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
  return local ? *std::max_element(highest.begin(), highest.end()) : top.back().best;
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

// The power of ten that makes every score whole, if sums of them then fit 32 bits. Integers are exact, and twice as
// fast.
std::optional<double> wholeScale(const AlignScores<double>& scores, size_t length) {
  const double values[] = {scores.match, scores.mismatch, scores.gapOpen, scores.gapExtend};
  const auto longestPath = static_cast<double>(2 * (length + AlignBlock<int32_t>::kMostColumns));
  for (const double scale : {1.0, 1e1, 1e2, 1e3, 1e4}) {
    const auto fits = [&](double value) {
      return std::round(value * scale) / scale == value && std::abs(value) * scale * longestPath < 1 << 30;
    };
    if (std::all_of(std::begin(values), std::end(values), fits)) return scale;
  }
  return std::nullopt;
}

}  // namespace

double alignPieces(Symbols a, Symbols b, size_t pieceLength, const AlignScores<double>& scores, bool local) {
  require(a.size() == b.size() && pieceLength > 0, "the sequences must have one length");
  if (a.empty()) return 0;
  const std::optional<double> scale = wholeScale(scores, std::min(pieceLength, a.size()));
  if (!scale) return addPieces(a, b, pieceLength, scores, local);
  const auto whole = [&](double score) { return static_cast<int32_t>(std::lround(score * *scale)); };
  const AlignScores<int32_t> scaled{whole(scores.match), whole(scores.mismatch), whole(scores.gapOpen),
                                    whole(scores.gapExtend)};
  return addPieces(a, b, pieceLength, scaled, local) / *scale;
}

}  // namespace tristim
