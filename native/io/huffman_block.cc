#include "io/huffman_block.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace tristim {
namespace {

static_assert(std::endian::native == std::endian::little, "the codecs assume a little-endian processor");

constexpr size_t kEndOfBlock = 256;
constexpr size_t kSymbols = 257;
// Four codes, and the seven bits that may be waiting, fit in one 64-bit word.
constexpr uint32_t kLongestCode = 14;

using PerSymbol = std::array<uint32_t, kSymbols>;

PerSymbol countSymbols(ByteSpan bytes) {
  // With separate tables, a run of one value does not stall on a single counter.
  constexpr size_t kTables = 8;
  uint32_t tables[kTables][256] = {};
  size_t i = 0;
  for (; i + kTables <= bytes.size(); i += kTables) {
    for (size_t table = 0; table < kTables; ++table) ++tables[table][bytes[i + table]];
  }
  for (; i < bytes.size(); ++i) ++tables[0][bytes[i]];
  PerSymbol counts{};
  for (const auto& table : tables) {
    for (size_t symbol = 0; symbol < 256; ++symbol) counts[symbol] += table[symbol];
  }
  counts[kEndOfBlock] = 1;
  return counts;
}

// Runs Huffman's algorithm by the two-queue method. At least two symbols must occur.
PerSymbol optimalLengths(const PerSymbol& counts) {
  struct Node {
    uint32_t weight, symbol, parent, depth;
  };
  std::vector<Node> nodes;
  for (uint32_t symbol = 0; symbol < kSymbols; ++symbol) {
    if (counts[symbol] > 0) nodes.push_back({counts[symbol], symbol, 0, 0});
  }
  std::stable_sort(nodes.begin(), nodes.end(), [](const Node& a, const Node& b) { return a.weight < b.weight; });
  const size_t leaves = nodes.size();
  for (size_t leaf = 0, branch = leaves; nodes.size() < 2 * leaves - 1;) {
    uint32_t weight = 0;
    for (int child = 0; child < 2; ++child) {
      const bool takeLeaf = leaf < leaves && (branch == nodes.size() || nodes[leaf].weight <= nodes[branch].weight);
      Node& lightest = nodes[takeLeaf ? leaf++ : branch++];
      lightest.parent = nodes.size();
      weight += lightest.weight;
    }
    nodes.push_back({weight, 0, 0, 0});
  }
  PerSymbol lengths{};
  for (size_t i = nodes.size() - 1; i-- > 0;) {
    nodes[i].depth = nodes[nodes[i].parent].depth + 1;
    if (i < leaves) lengths[nodes[i].symbol] = nodes[i].depth;
  }
  return lengths;
}

// Raises the counts of rare symbols until no code is longer than kLongestCode.
PerSymbol limitedLengths(PerSymbol counts, size_t total) {
  for (uint32_t least = (total >> kLongestCode) + 1;; least *= 2) {
    for (uint32_t& count : counts) count = count == 0 ? 0 : std::max(count, least);
    const PerSymbol lengths = optimalLengths(counts);
    if (*std::max_element(lengths.begin(), lengths.end()) <= kLongestCode) return lengths;
  }
}

// Deflate packs a code from its top bit down.
uint32_t reversed(uint32_t code, uint32_t length) {
  uint32_t bits = 0;
  for (uint32_t i = 0; i < length; ++i) bits = bits << 1 | (code >> i & 1);
  return bits;
}

PerSymbol canonicalCodes(const PerSymbol& lengths) {
  PerSymbol codes{};
  uint32_t next = 0;
  for (uint32_t length = 1; length <= kLongestCode; ++length, next *= 2) {
    for (size_t symbol = 0; symbol < kSymbols; ++symbol) {
      if (lengths[symbol] == length) codes[symbol] = reversed(next++, length);
    }
  }
  return codes;
}

// Writes whole words, so the buffer needs eight spare bytes.
struct BitWriter {
  uint8_t* next;
  uint64_t waiting = 0;
  uint32_t waitingCount = 0;

  void put(uint64_t bits, uint32_t count) {
    waiting |= bits << waitingCount;
    waitingCount += count;
    std::memcpy(next, &waiting, sizeof waiting);
    next += waitingCount / 8;
    waiting >>= waitingCount & ~7U;
    waitingCount &= 7;
  }
};

void putHeader(BitWriter& writer, const PerSymbol& lengths) {
  // The block is not final, and has dynamic codes: 257 literal codes, 1 distance code and 19 code-length codes.
  writer.put(0b100, 3);
  writer.put(0, 5 + 5);
  writer.put(19 - 4, 4);
  // The three repeat codes go unused, and the lengths 0 to 15 take four bits each.
  for (int i = 0; i < 19; ++i) writer.put(i < 3 ? 0 : 4, 3);
  for (const uint32_t length : lengths) writer.put(reversed(length, 4), 4);
  writer.put(reversed(1, 4), 4);
}

}  // namespace

void appendHuffmanBlock(ByteSpan bytes, Bytes& to) {
  constexpr size_t kOverheadBytes = 160;
  const PerSymbol counts = countSymbols(bytes);
  const PerSymbol lengths = limitedLengths(counts, bytes.size());
  const PerSymbol codes = canonicalCodes(lengths);
  size_t bits = 0;
  for (size_t symbol = 0; symbol < kSymbols; ++symbol) bits += size_t{counts[symbol]} * lengths[symbol];
  const size_t start = to.size();
  to.resize(start + bits / 8 + kOverheadBytes);

  BitWriter writer{to.data() + start};
  putHeader(writer, lengths);
  size_t i = 0;
  for (; i + 4 <= bytes.size(); i += 4) {
    const uint8_t a = bytes[i], b = bytes[i + 1], c = bytes[i + 2], d = bytes[i + 3];
    const uint64_t low = codes[a] | codes[b] << lengths[a];
    const uint64_t high = codes[c] | codes[d] << lengths[c];
    const uint32_t lowLength = lengths[a] + lengths[b];
    writer.put(low | high << lowLength, lowLength + lengths[c] + lengths[d]);
  }
  for (; i < bytes.size(); ++i) writer.put(codes[bytes[i]], lengths[bytes[i]]);
  writer.put(codes[kEndOfBlock], lengths[kEndOfBlock]);

  writer.put(0, 3);
  writer.put(0, (8 - writer.waitingCount) % 8);
  writer.put(0xffff0000, 32);
  to.resize(writer.next - to.data());
}

}  // namespace tristim
