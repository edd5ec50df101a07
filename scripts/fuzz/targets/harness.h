#pragma once

#include <string>
#include <vector>

#include "core/error.h"
#include "core/library.h"
#include "core/task.h"
#include "io/read.h"

namespace tristim::fuzz {

// Passes for a result or for one of our coded errors. Any other exception would be ERR_INTERNAL, so it is a finding.
template <class Work>
void expectResultOrCause(Work&& work) {
  [[maybe_unused]] static const bool isSetUp = [] {
    for (const Library* library : Library::all()) {
      if (library->setUp != nullptr) library->setUp();
    }
    return true;
  }();
  Task task(1);
  const TaskScope scope(&task);
  try {
    work();
  } catch (const Error&) {
  } catch (const std::bad_alloc&) {
  }
}

// Reads a picture as `readImage` does with a small `maxPixels`. The input's length picks the options.
inline void readPicture(OpenDecoder open, ByteSpan bytes) {
  expectResultOrCause([&] {
    constexpr double kMostPixels = 1 << 16;
    const auto fits = [](Extent extent) {
      return static_cast<double>(extent.width) * static_cast<double>(extent.height) <= kMostPixels;
    };
    const size_t choice = bytes.size();
    Source source(bytes);
    DecodeRequest request;
    if (choice % 5 == 0) request.leastSide = 2;
    std::unique_ptr<Decoder> decoder = open(source, request);
    if (const size_t parts = decoder->header().parts.size(); parts > 0) {
      const std::vector<std::string> layers[] = {{"R", "G", "B"}, {"R", "G", "B", "A"}, {"Y"}, {"Z", "A"}};
      request.part = choice % parts;
      request.channelNames = layers[choice / 2 % std::size(layers)];
      request.lastChannelIsAlpha = request.channelNames.size() % 2 == 0;
      decoder = open(source, request);
    }
    const Header& header = decoder->header();
    if (header.width == 0 || header.height == 0 || !fits(header.upright()) || !fits(header.working)) return;

    const Depth depth = choice % 3 == 0 ? Depth::kFloat32 : header.depth;
    MutableImageView out{nullptr, header.upright().width, header.upright().height, header.cmyk ? 3 : header.channels,
                         depth};
    std::vector<uint8_t> samples(out.bytes());
    out.data = samples.data();
    readImage(*decoder, {.keepProfile = choice % 7 == 0, .keepAlpha = choice % 2 == 0}, out);
  });
}

inline bool startsWith(ByteSpan bytes, std::string_view sign) {
  return std::string_view(reinterpret_cast<const char*>(bytes.data()), bytes.size()).starts_with(sign);
}

}  // namespace tristim::fuzz
