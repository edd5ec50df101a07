#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/compare/align.h"

namespace tristim {

using Symbols = std::span<const uint16_t>;

// Cuts two sequences of one length into pieces, aligns piece with piece, and adds up the best scores. Memory is linear.
double alignPieces(Symbols a, Symbols b, size_t pieceLength, const AlignScores<double>& scores, bool local);

}  // namespace tristim
