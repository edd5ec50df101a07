#include "compare/similarity.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "core/parallel.h"
#include "core/task.h"
#include "kernels/compare/pair_moments.h"
#include "kernels/compare/ssim.h"

namespace tristim {
namespace {

using Channels = std::array<PairMoments, 3>;

void requireComparable(const ImageView& a, const ImageView& b) {
  requireSameSize(a, b);
  require(a.colorChannels() == b.colorChannels(), "the images must both be grey or both be colour");
}

Channels measureWhole(const ImageView& a, const ImageView& b) {
  std::vector<Channels> bands(chunkCount(a.height, kPairRows));
  parallelFor(a.height, kPairRows, [&](const Chunk& band) {
    const size_t rows = band.end - band.begin;
    addPairMoments(a.rows(band.begin, rows), b.rows(band.begin, rows), a.width, bands[band.index]);
  });
  Channels whole;
  for (const Channels& band : bands) {
    for (size_t c = 0; c < whole.size(); ++c) whole[c].merge(band[c]);
  }
  return whole;
}

// Adds sums that stay relative to their own means. In contrast, merge() moves them to a common mean.
void pool(PairMoments& total, const PairMoments& part) {
  total.count += part.count;
  total.scatter[0] += part.scatter[0];
  total.scatter[1] += part.scatter[1];
  total.jointScatter += part.jointScatter;
  total.squaredError += part.squaredError;
}

std::vector<PairMoments> poolCellRows(const ImageView& a, const ImageView& b, size_t cellWidth, size_t cellHeight) {
  std::vector<PairMoments> cellRows(chunkCount(a.height, cellHeight));
  parallelFor(a.height, cellHeight, [&](const Chunk& band) {
    std::vector<PairMoments> cells(3 * chunkCount(a.width, cellWidth));
    for (size_t y = band.begin; y < band.end; y += kPairRows) {
      throwIfCancelled();
      const size_t rows = std::min(kPairRows, band.end - y);
      addPairMoments(a.rows(y, rows), b.rows(y, rows), cellWidth, cells);
    }
    for (const PairMoments& cell : cells) pool(cellRows[band.index], cell);
  });
  return cellRows;
}

// When the divisor is 0, identical images score 1 and all others score 0.
double likenessOfFlat(const PairMoments& total) { return total.squaredError == 0 ? 1 : 0; }

}  // namespace

std::optional<double> nrmseSimilarity(const ImageView& a, const ImageView& b, bool average) {
  requireComparable(a, b);
  PairMoments total;
  for (const PairMoments& channel : measureWhole(a, b)) total.merge(channel);
  if (total.count == 0) return std::nullopt;
  const auto norm = [&](size_t i) {
    return average ? std::sqrt(total.scatter[i] / total.count + total.mean[i] * total.mean[i])
                   : total.most[i] - total.least[i];
  };
  const double divisor = std::max(norm(0), norm(1));
  if (divisor == 0) return likenessOfFlat(total);
  return std::max(0.0, 1 - std::sqrt(total.squaredError / total.count) / divisor);
}

std::optional<double> correlate(const ImageView& a, const ImageView& b, size_t cellWidth, size_t cellHeight) {
  requireComparable(a, b);
  PairMoments total;
  if (cellWidth >= a.width && cellHeight >= a.height) {
    for (const PairMoments& channel : measureWhole(a, b)) pool(total, channel);
  } else {
    for (const PairMoments& cellRow : poolCellRows(a, b, cellWidth, cellHeight)) pool(total, cellRow);
  }
  if (total.count == 0) return std::nullopt;
  const double divisor = std::sqrt(total.scatter[0] * total.scatter[1]);
  return divisor == 0 ? likenessOfFlat(total) : std::clamp(total.jointScatter / divisor, -1.0, 1.0);
}

std::optional<double> meanSsim(const ImageView& a, const ImageView& b, size_t windowSize) {
  requireComparable(a, b);
  require(windowSize > 1 && windowSize <= std::min(a.width, a.height), "the window must fit the images");
  const size_t rows = a.height - windowSize + 1;
  // Each band must read a window's height of rows before it has a result, so bands are ten times that tall.
  const size_t grain = 10 * windowSize;
  std::vector<SsimSum> bands(chunkCount(rows, grain));
  parallelFor(rows, grain,
              [&](const Chunk& band) { bands[band.index] = sumSsim(a, b, windowSize, band.begin, band.end); });
  SsimSum sum;
  for (const SsimSum& band : bands) sum = {sum.total + band.total, sum.windows + band.windows};
  if (sum.windows == 0) return std::nullopt;
  return sum.total / sum.windows;
}

}  // namespace tristim
