#include "io/exif.h"

#include <cstring>
#include <optional>

namespace tristim {
namespace {

constexpr uint32_t kOrientationTag = 0x112;
constexpr uint32_t kExifDirectoryTag = 0x8769;
constexpr uint32_t kColorSpaceTag = 0xa001;
constexpr uint32_t kInteropDirectoryTag = 0xa005;
constexpr uint32_t kInteropIndexTag = 1;

class ExifBlock {
 public:
  explicit ExifBlock(ByteSpan bytes) : bytes_(bytes) {}

  uint32_t firstDirectory() const { return numberAt(4, 4); }

  // Returns the value of a tag that holds one 16-bit or 32-bit number.
  std::optional<uint32_t> number(uint32_t directory, uint32_t tag) const {
    constexpr uint32_t kShortType = 3;
    const std::optional<uint64_t> entry = find(directory, tag);
    if (!entry) return {};
    return numberAt(*entry + 8, numberAt(*entry + 2, 2) == kShortType ? 2 : 4);
  }

  // Only text of up to four bytes is stored in the entry itself.
  bool hasShortText(uint32_t directory, uint32_t tag, const char* text) const {
    const std::optional<uint64_t> entry = find(directory, tag);
    return entry && std::memcmp(&bytes_[*entry + 8], text, std::strlen(text)) == 0;
  }

 private:
  uint32_t numberAt(uint64_t offset, size_t count) const {
    if (offset + count > bytes_.size()) return 0;
    return (bytes_[0] == 'I' ? littleEndian : bigEndian)(bytes_.data() + offset, count);
  }

  std::optional<uint64_t> find(uint64_t directory, uint32_t tag) const {
    constexpr size_t kEntryBytes = 12;
    for (size_t i = 0, entries = numberAt(directory, 2); i < entries; ++i) {
      const uint64_t entry = directory + 2 + i * kEntryBytes;
      if (entry + kEntryBytes > bytes_.size()) break;
      if (numberAt(entry, 2) == tag) return entry;
    }
    return {};
  }

  ByteSpan bytes_;
};

// DCF 2.0 marks Adobe RGB as "uncalibrated" with the index R03. Some cameras write the unofficial value 2 instead.
void readColorSpace(const ExifBlock& block, uint32_t directory, ColorTags& tags) {
  const uint32_t space = block.number(directory, kColorSpaceTag).value_or(0);
  const std::optional<uint32_t> interop = block.number(directory, kInteropDirectoryTag);
  tags.exifSaysSrgb = space == 1;
  tags.exifSaysAdobeRgb =
      space == 2 || (space != 1 && interop && block.hasShortText(*interop, kInteropIndexTag, "R03"));
}

}  // namespace

void readExif(ByteSpan exif, Header& header) {
  if (exif.size() >= 6 && std::memcmp(exif.data(), "Exif", 4) == 0) exif = exif.subspan(6);
  if (exif.size() < 8 || (exif[0] != 'I' && exif[0] != 'M')) return;
  const ExifBlock block(exif);
  const uint32_t orientation = block.number(block.firstDirectory(), kOrientationTag).value_or(0);
  if (orientation >= 1 && orientation <= 8) header.orientation = static_cast<int>(orientation);
  if (const auto directory = block.number(block.firstDirectory(), kExifDirectoryTag))
    readColorSpace(block, *directory, header.color);
}

}  // namespace tristim
