// The small parsers, each of which gets every input: a plain .cube, an ICC profile, and a frame of a NumPy array.
#include "harness.h"
#include "io/icc.h"
#include "sim/npy_frame.h"
#include "transform/plain_cube.h"

namespace tristim::fuzz {
namespace {

void readProfile(ByteSpan bytes) {
  for (const size_t channels : {1, 3, 4}) {
    try {
      const auto conversion =
          IccProfile(bytes, channels).toSrgb(bytes.size() % 2 == 0 ? Depth::kUint8 : Depth::kFloat32);
      Tile tile{};
      tile.count = 1;
      if (conversion) conversion->apply(tile);
    } catch (const BadProfile&) {
    }
  }
}

// The first bytes stand for the header, which TypeScript reads.
void readNpyFrame(ByteSpan bytes) {
  constexpr size_t kHeader = 8;
  if (bytes.size() < kHeader) return;
  const NpyLayout layout{"uif" [bytes[0] % 3], size_t { 1 } << bytes[1] % 4, bytes[2] % 2 == 1,
                         static_cast<Packing>(bytes[3] % 3)};
  MutableImageView out{nullptr, bytes[4] % 24U + 1, bytes[5] % 24U + 1, bytes[6] % 4U + 1,
                       static_cast<Depth>(bytes[7] % 3)};
  std::vector<uint8_t> samples(out.bytes());
  out.data = samples.data();
  decodeNpyFrame(bytes.subspan(kHeader), layout, 0.5, out);
}

void read(ByteSpan bytes) {
  expectResultOrCause([&] { readPlainCube(bytes); });
  expectResultOrCause([&] { readProfile(bytes); });
  expectResultOrCause([&] { readNpyFrame(bytes); });
}

}  // namespace
}  // namespace tristim::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  tristim::fuzz::read({data, size});
  return 0;
}
