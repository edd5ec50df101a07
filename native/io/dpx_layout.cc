#include <string>

#include "io/dpx.h"
#include "kernels/io/codec_rows.h"

namespace tristim {
namespace {

constexpr uint32_t kUndefined = 0xffffffff;
constexpr uint32_t kAbgr = 52;
constexpr const char* kWayOut = " cannot be read; convert it with oiiotool or ffmpeg";

size_t channelsOfDescriptor(uint32_t descriptor) {
  if (descriptor == 50) return 3;
  if (descriptor == 51 || descriptor == kAbgr) return 4;
  // These descriptors mean a single colour channel, alpha, luma or depth.
  if ((descriptor >= 1 && descriptor <= 4) || descriptor == 6 || descriptor == 8) return 1;
  if (descriptor >= 100 && descriptor <= 103) throwUnsupported(std::string("a Y′CbCr DPX") + kWayOut);
  throwUnsupported("a DPX with the descriptor " + std::to_string(descriptor) + kWayOut);
}

DpxPacking packingOf(int bits, uint32_t method, size_t channels) {
  if (bits == 8 || bits == 16) return {.bits = bits};
  if (bits != 10 && bits != 12) throwUnsupported("a DPX of " + std::to_string(bits) + " bits a sample" + kWayOut);
  if (method > 2) throwDamaged("its packing is " + std::to_string(method) + ", and not 0, 1 or 2");
  const int unused = bits == 10 ? 2 : 4;
  // Scanners, OpenImageIO and ffmpeg all put colour samples into a word from the top, and grey ones from the bottom.
  return {.bits = bits, .isPacked = method == 0, .lowPadding = method == 1 ? unused : 0, .startsLow = channels == 1};
}

}  // namespace

DpxLayout::DpxLayout(ByteSpan header) {
  if (header.size() < kDpxGenericHeaderBytes) throwTruncated();
  isBigEndian = header[0] == 'S';
  const auto number = [&](size_t offset, size_t bytes) {
    return (isBigEndian ? bigEndian : littleEndian)(&header[offset], bytes);
  };
  constexpr int kExifOrientations[] = {1, 2, 4, 3, 5, 6, 8, 7};
  if (number(768, 2) < 8) orientation = kExifOrientations[number(768, 2)];
  elements = number(770, 2);
  width = number(772, 4);
  height = number(776, 4);
  if (width == 0 || height == 0 || width > INT32_MAX || height > INT32_MAX) {
    throwDamaged("it gives its size as " + std::to_string(width) + "×" + std::to_string(height));
  }
  if (number(780, 4) == 1) throwUnsupported(std::string("a DPX of signed samples") + kWayOut);
  if (number(806, 2) == 1) throwUnsupported(std::string("a run-length encoded DPX") + kWayOut);
  channels = channelsOfDescriptor(header[800]);
  isAbgr = header[800] == kAbgr;
  packing = packingOf(header[803], number(804, 2), channels);
  // ST 268-2 states the order of the samples in a word. Older files rely on convention.
  if (std::string(&header[8], &header[15]) == "V2.0HDR") {
    const bool startsLow = header[668] == 0;
    if (packing.isPacked && !startsLow) throwUnsupported(std::string("a DPX packed from left to right") + kWayOut);
    if (packing.bits != 10 && !packing.isPacked && startsLow == isBigEndian) {
      throwUnsupported(std::string("a DPX whose samples run against its byte order") + kWayOut);
    }
    packing.startsLow = startsLow;
  }
  dataOffset = number(808, 4);
  if (dataOffset == 0 || dataOffset == kUndefined) dataOffset = number(4, 4);
  if (dataOffset < kDpxGenericHeaderBytes) throwDamaged("its pixels start inside its header");
  linePadding = number(812, 4) == kUndefined ? 0 : number(812, 4);
}

uint64_t DpxLayout::bytesOf(uint64_t samples) const {
  if (packing.isPacked) return (samples * packing.bits + 31) / 32 * 4;
  if (packing.bits == 10) return (samples + 2) / 3 * 4;
  return packing.bits == 8 ? samples : 2 * samples;
}

void DpxLayout::swapBytes(uint32_t* words, size_t bytes) const {
  if (!isBigEndian || packing.bits == 8) return;
  if (isInWholeWords()) return swapWordBytes(words, bytes / 4);
  auto* pairs = reinterpret_cast<uint8_t*>(words);
  swapBytePairs(pairs, pairs, bytes);
}

}  // namespace tristim
