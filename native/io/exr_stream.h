#pragma once

#include <IexBaseExc.h>
#include <ImfForward.h>
#include <ImfIO.h>
#include <OpenEXRConfig.h>

#include <memory>
#include <string>
#include <vector>

#include "io/source.h"

namespace tristim {

// Lets OpenEXR read a source.
class ExrStream final : public Imf::IStream {
 public:
  explicit ExrStream(Source& source) : Imf::IStream(""), cursor_{&source} {}

  bool read(char* to, int count) override;
  uint64_t tellg() override { return cursor_.position; }
  void seekg(uint64_t position) override { cursor_.position = position; }

  // Runs `calls`, and converts OpenEXR's exceptions to our errors.
  template <class Calls>
  void guarded(const Calls& calls) const {
    try {
      calls();
    } catch (const Iex::BaseExc& error) {
      // The message begins with the file's name, which we left empty.
      const std::string message = error.what();
      const size_t name = message.rfind("\"\". ");
      cursor_.fail(name == std::string::npos ? message : message.substr(name + 4));
    }
    if (kForgivesShortReads && cursor_.ranOut) throwTruncated();
  }

  // Call this once the headers are read, since reading past the end while buffering them is no sign of a short file.
  void forgetReadingAhead() {
    if (kForgivesShortReads) cursor_.ranOut = false;
  }

 private:
  // From 3.3, OpenEXR reads ahead of its headers, and fills in the missing end of an uncompressed chunk with zeros.
  static constexpr bool kForgivesShortReads = OPENEXR_VERSION_HEX >= 0x03030000;

  Cursor cursor_;
};

// Lets OpenEXR write to memory.
struct ExrMemoryStream final : Imf::OStream {
  ExrMemoryStream() : Imf::OStream("") {}

  void write(const char* from, int count) override;
  uint64_t tellp() override { return position; }
  void seekp(uint64_t to) override { position = to; }

  Bytes bytes;
  size_t position = 0;
};

// The start of a file, as it is stored.
struct ExrOpening {
  int version = 0;
  // Each part's attributes, without the terminating zero byte.
  std::vector<Bytes> headers;
  // The file offset at which the offset tables begin.
  uint64_t end = 0;
};

// Call this before making an ExrFile. It checks the sizes that attributes claim, which OpenEXR allocates unchecked.
ExrOpening readExrOpening(Source& source);

// An open EXR file. Each thread needs its own.
struct ExrFile {
  explicit ExrFile(Source& source);
  ExrFile(const ExrFile&) = delete;
  ExrFile& operator=(const ExrFile&) = delete;
  ~ExrFile();

  ExrStream stream;
  std::unique_ptr<Imf::MultiPartInputFile> file;
};

template <class Number>
void appendNumber(Bytes& to, Number number) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(&number);
  to.insert(to.end(), bytes, bytes + sizeof number);
}

}  // namespace tristim
