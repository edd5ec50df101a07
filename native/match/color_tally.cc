#include "match/color_tally.h"

#include <bit>

#include "kernels/match/color_set.h"
#include "match/lanes.h"

namespace tristim {

std::optional<ColorTally> tallyColors(const Selection& selection, size_t most) {
  const size_t pixels = selection.image().pixels();
  std::vector<uint32_t> words(kColorSetWords);
  parallelFor(pixels, kPixelGrain, [&](const Chunk& chunk) {
    selection.forEachRun(chunk.begin, chunk.end, [&](const ImageView& run) { addToColorSet(run, words.data()); });
  });

  std::vector<uint32_t> below(kColorSetWords);
  uint32_t distinct = 0;
  for (size_t i = 0; i < kColorSetWords; ++i) {
    below[i] = distinct;
    if (words[i] != 0) distinct += static_cast<uint32_t>(std::popcount(words[i]));
  }

  if (distinct > most) return {};

  // The extra count keeps the index in bounds if the caller changes a pixel between the two passes.
  const size_t size = size_t{distinct} + 1;
  std::vector<std::vector<uint32_t>> counts(laneCount(pixels, size * sizeof(uint32_t)));
  for (auto& lane : counts) lane.resize(size);
  forEachLane(pixels, counts.size(), [&](size_t lane, size_t begin, size_t end) {
    selection.forEachRun(
        begin, end, [&](const ImageView& run) { tallyColorSet(run, words.data(), below.data(), counts[lane].data()); });
  });

  ColorTally tally{std::vector<uint8_t>(size_t{3} * distinct), std::move(counts[0])};
  tally.counts.pop_back();
  for (size_t lane = 1; lane < counts.size(); ++lane) {
    for (size_t i = 0; i < distinct; ++i) tally.counts[i] += counts[lane][i];
  }
  uint8_t* to = tally.rgb.data();
  for (uint32_t word = 0; word < kColorSetWords; ++word) {
    for (uint32_t bits = words[word]; bits != 0; bits &= bits - 1) {
      const uint32_t color = word << 5 | static_cast<uint32_t>(std::countr_zero(bits));
      for (int shift = 0; shift < 24; shift += 8) *to++ = static_cast<uint8_t>(color >> shift);
    }
  }
  return tally;
}

}  // namespace tristim
