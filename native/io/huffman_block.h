#pragma once

#include "io/source.h"

namespace tristim {

// Appends `bytes` as one deflate block of literals alone, then an empty stored block to reach a byte boundary
// (RFC 1951, 3.2.7 and 3.2.4). It is zlib's Z_HUFFMAN_ONLY with Z_SYNC_FLUSH, several times as fast.
void appendHuffmanBlock(ByteSpan bytes, Bytes& to);

}  // namespace tristim
