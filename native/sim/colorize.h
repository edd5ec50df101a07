#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/image.h"
#include "core/tile.h"

namespace tristim {

inline constexpr int kColorMapEntries = 256;

// Returns the colours of one of cv::ColormapTypes, as 0xBBGGRR.
std::vector<int32_t> openCvPalette(int colorMap);
// Returns black followed by evenly spaced hues. The hues are shuffled if there is a seed.
std::vector<int32_t> idPalette(size_t objects, std::optional<uint64_t> seed);

// Calls `paint` to turn each tile of measurements into colours.
void colorize(const ImageView& image, const MutableImageView& out, const std::function<void(Tile&)>& paint);
void tonemap(const ImageView& image, const MutableImageView& out);

// Says what to rank: the first channel without its background, the length of a flow, or every colour channel.
enum class Measure : uint8_t { kDepth, kForwardFlow, kBackwardFlow, kColor };

// Runs one pass of a radix selection. Finite values become 32-bit keys that sort in the same order. With no prefixes,
// it tallies the keys' high halves in 65,536 counts. Otherwise each prefix has 65,536 counts for the low halves of its
// keys.
void countKeys(const ImageView& image, Measure measure, std::span<const uint32_t> prefixes, std::span<double> counts);

}  // namespace tristim
