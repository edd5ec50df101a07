#pragma once

#include "io/source.h"

namespace tristim {

// Appends `bytes` as one deflate block of literals, then an empty stored block to reach a byte boundary (RFC 1951,
// 3.2.7 and 3.2.4). This does what zlib's Z_HUFFMAN_ONLY with Z_SYNC_FLUSH does, several times as fast.
void appendHuffmanBlock(ByteSpan bytes, Bytes& to);

}  // namespace tristim
