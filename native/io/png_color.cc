#include "io/png_color.h"

#include <libdeflate.h>

#include <array>
#include <string_view>

namespace tristim {
namespace {

constexpr size_t kSignatureBytes = 8;
constexpr size_t kLongestChunk = 32;
constexpr double kFractionUnit = 1e-5;
constexpr double kNitsUnit = 1e-4;

void readChunk(std::string_view type, ByteSpan data, ColorTags& tags) {
  const auto number = [&](size_t offset) { return static_cast<double>(bigEndian(&data[offset], 4)); };
  if (type == "cICP" && data.size() == 4) tags.cicp.assign(data.begin(), data.end());
  if (type == "sRGB" && data.size() == 1) tags.hasSrgbChunk = true;
  if (type == "gAMA" && data.size() == 4 && number(0) > 0) tags.gamma = 1 / (number(0) * kFractionUnit);
  if (type == "cHRM" && data.size() == 32) {
    tags.chromaticities.clear();
    // The chunk starts with white.
    for (const size_t offset : {8, 12, 16, 20, 24, 28, 0, 4})
      tags.chromaticities.push_back(number(offset) * kFractionUnit);
  }
  // The content's peak (cLLI) takes priority over the mastering display's (mDCV), whichever chunk comes first.
  if (type == "cLLI" && data.size() == 8 && number(0) > 0) tags.peakNits = number(0) * kNitsUnit;
  if (type == "mDCV" && data.size() == 24 && number(16) > 0 && !tags.peakNits) tags.peakNits = number(16) * kNitsUnit;
}

}  // namespace

void readPngColorChunks(Source& source, ColorTags& tags) {
  // A chunk is its length, its type, its data and a checksum.
  std::array<uint8_t, 12 + kLongestChunk> chunk{};
  for (uint64_t offset = kSignatureBytes;;) {
    const size_t got = source.readSome(offset, chunk.data(), chunk.size());
    const std::string_view type(reinterpret_cast<const char*>(&chunk[4]), 4);
    if (got < 12 || type == "IDAT") return;
    const uint64_t length = bigEndian(chunk.data(), 4);
    if (length + 12 <= got && libdeflate_crc32(0, &chunk[4], length + 4) == bigEndian(&chunk[8 + length], 4))
      readChunk(type, {&chunk[8], length}, tags);
    offset += length + 12;
  }
}

}  // namespace tristim
