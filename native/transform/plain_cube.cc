#include "transform/plain_cube.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>

#include "core/task.h"
#include "transform/lut_files.h"

// LLVM's C++ library has no std::from_chars for floats before version 20.
#ifndef __cpp_lib_to_chars
#include <fast_float/fast_float.h>
#endif

namespace tristim {
namespace {

#ifdef __cpp_lib_to_chars
using std::from_chars;
#else
using fast_float::from_chars;
#endif

constexpr size_t kLongestLine = 1024;
constexpr size_t kShortestRow = std::string_view("0 0 0").size();

bool isBlank(char character) { return character == ' ' || character == '\t'; }

std::string_view afterBlanks(std::string_view text) {
  while (!text.empty() && isBlank(text.front())) text.remove_prefix(1);
  return text;
}

// Returns nothing unless the text is exactly kCount finite numbers separated by blanks.
template <size_t kCount>
std::optional<std::array<float, kCount>> numbersIn(std::string_view text) {
  std::array<float, kCount> numbers{};
  for (float& number : numbers) {
    text = afterBlanks(text);
    const auto [end, error] = from_chars(text.data(), text.data() + text.size(), number);
    text.remove_prefix(static_cast<size_t>(end - text.data()));
    if (error != std::errc() || !std::isfinite(number) || !(text.empty() || isBlank(text.front()))) return {};
  }
  if (afterBlanks(text).empty()) return numbers;
  return {};
}

// Reads lines, skipping blank lines, comments and titles.
class Lines {
 public:
  explicit Lines(std::streambuf& text) : file_(&text) {}

  // Returns an empty view at the end of the file, or at a line that is too long or has a stray carriage return.
  std::string_view next() {
    while (file_.getline(buffer_.data(), kLongestLine)) {
      std::string_view line(buffer_.data(), static_cast<size_t>(file_.gcount()) - (file_.eof() ? 0 : 1));
      if (line.starts_with("\xEF\xBB\xBF")) line.remove_prefix(3);
      if (line.ends_with('\r')) line.remove_suffix(1);
      if (line.find('\r') != std::string_view::npos) return {};
      line = afterBlanks(line);
      if (!line.empty() && !line.starts_with('#') && !line.starts_with("TITLE ")) return line;
    }
    ended_ = file_.eof();
    return {};
  }

  bool ended() const { return ended_; }

 private:
  std::istream file_;
  std::array<char, kLongestLine> buffer_{};
  bool ended_ = false;
};

// Parses one header line. Returns false unless it gives the size, or says that the input runs from 0 to 1.
bool readKeyword(std::string_view line, size_t& size) {
  const std::string_view keyword = line.substr(0, line.find_first_of(" \t"));
  const std::string_view rest = line.substr(keyword.size());
  if (keyword == "DOMAIN_MIN") return numbersIn<3>(rest) == std::array{0.F, 0.F, 0.F};
  if (keyword == "DOMAIN_MAX") return numbersIn<3>(rest) == std::array{1.F, 1.F, 1.F};
  if (keyword == "LUT_3D_INPUT_RANGE") return numbersIn<2>(rest) == std::array{0.F, 1.F};
  const float side = numbersIn<1>(rest).value_or(std::array{0.F})[0];
  if (keyword != "LUT_3D_SIZE" || size != 0 || side < 2 || side > kLargestLut3d || side != std::floor(side))
    return false;
  size = static_cast<size_t>(side);
  return true;
}

// Reads bytes in place. std::streambuf takes non-const pointers, but reading never writes through them.
class ByteBuffer : public std::streambuf {
 public:
  explicit ByteBuffer(std::span<const uint8_t> bytes) {
    char* start = const_cast<char*>(reinterpret_cast<const char*>(bytes.data()));
    setg(start, start, start + bytes.size());
  }
};

OCIO::Lut3DTransformRcPtr readTable(std::streambuf& text, uintmax_t bytes) {
  Lines lines(text);
  size_t size = 0;
  std::string_view line = lines.next();
  while (readKeyword(line, size)) line = lines.next();
  if (size == 0 || size * size * size > bytes / kShortestRow) return nullptr;

  auto lut = OCIO::Lut3DTransform::Create(size);
  lut->setFileOutputBitDepth(OCIO::BIT_DEPTH_F32);
  for (size_t blue = 0; blue < size; ++blue) {
    throwIfCancelled();
    for (size_t i = 0; i < size * size; ++i, line = lines.next()) {
      const auto rgb = numbersIn<3>(line);
      if (!rgb) return nullptr;
      lut->setValue(i % size, i / size, blue, (*rgb)[0], (*rgb)[1], (*rgb)[2]);
    }
  }
  return lines.ended() ? lut : nullptr;
}

}  // namespace

OCIO::Lut3DTransformRcPtr readPlainCube(const std::filesystem::path& path) {
  // file_size fails for anything but a regular file, which rules out a pipe that might never end.
  std::error_code error;
  const uintmax_t bytes = std::filesystem::file_size(path, error);
  if (error || bytes > kLargestLutFile) return nullptr;
  std::ifstream file(path, std::ios::binary);
  return readTable(*file.rdbuf(), bytes);
}

OCIO::Lut3DTransformRcPtr readPlainCube(std::span<const uint8_t> bytes) {
  ByteBuffer buffer(bytes);
  return readTable(buffer, bytes.size());
}

}  // namespace tristim
