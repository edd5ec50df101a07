#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/compare/align.h"

namespace tristim {

using Symbols = std::span<const uint16_t>;

// Cuts two sequences of equal length into pieces, aligns corresponding pieces, and adds up the best scores. It needs
// only linear memory.
double alignPieces(Symbols a, Symbols b, size_t pieceLength, const AlignScores<double>& scores, bool local);

}  // namespace tristim
