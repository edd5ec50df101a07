// libheif decodes, crops and rotates the picture. Our video kernel then converts its planes to RGB, and rounds only
// once. Older versions, such as 1.15, do their own conversion to RGB, which is within three code values of ours.
#include <algorithm>
#include <cstring>
#include <optional>

#include "core/parallel.h"
#include "core/task.h"
#include "io/bands.h"
#include "io/heif.h"
#include "kernels/pixels/tile_io.h"
#include "kernels/video/planes.h"

namespace tristim {
namespace {

// These are code points of ITU-T H.273.
constexpr int kUnspecified = 2;
constexpr int kSrgbTransfer = 13;
bool isHdrTransfer(int transfer) { return transfer == 16 || transfer == 18; }

template <class Object>
std::optional<heif::Nclx> nclxOf(const Object* object, heif::Status (*get)(const Object*, heif::Nclx**)) {
  heif::Nclx* found = nullptr;
  if (get(object, &found).code != 0 || found == nullptr) return {};
  const heif::Nclx copy = *found;
  heif::library().freeNclx(found);
  return copy;
}

// Returns the luma weights of red and blue.
std::pair<float, float> lumaWeights(int matrix) {
  switch (matrix) {
    case 1: return {0.2126F, 0.0722F};
    case 4: return {0.30F, 0.11F};
    case 7: return {0.212F, 0.087F};
    case 9: return {0.2627F, 0.0593F};
    case 0:
    case kUnspecified:
    case 5:
    case 6: return {0.299F, 0.114F};
    default:
      throwUnsupported("its Y′CbCr matrix " + std::to_string(matrix) + " cannot be read; convert it with ffmpeg");
  }
}

// One channel of a decoded picture.
struct Plane {
  Plane(const heif::Picture* picture, heif::Channel channel) {
    const heif::Functions& heif = heif::library();
    int stride = 0;
    data = heif.plane(picture, channel, &stride);
    if (data == nullptr) throwDamaged("a channel is missing");
    rowBytes = stride;
    width = heif.planeWidth(picture, channel);
    height = heif.planeHeight(picture, channel);
    bits = heif.planeBits(picture, channel);
    if (bits < 8 || bits > 16) throwUnsupported("a picture of " + std::to_string(bits) + " bits cannot be read");
  }

  size_t sampleBytes() const { return bits > 8 ? 2 : 1; }
  ImageView row(size_t y) const {
    return {data + y * rowBytes, width, 1, 1, bits > 8 ? Depth::kUint16 : Depth::kUint8};
  }

  const uint8_t* data;
  size_t rowBytes, width, height;
  int bits;
};

std::vector<Plane> colorPlanesOf(const heif::Picture* picture) {
  switch (heif::library().colorModel(picture)) {
    case heif::kYcbcr: return {{picture, heif::kY}, {picture, heif::kCb}, {picture, heif::kCr}};
    case heif::kRgb: return {{picture, heif::kGreen}, {picture, heif::kBlue}, {picture, heif::kRed}};
    default: return {{picture, heif::kY}};
  }
}

// Copies the planes into one block, as the kernel wants them.
Planes gather(const std::vector<Plane>& sources, bool isRgb, const heif::Nclx& nclx, Scratch& memory) {
  const Plane& luma = sources.front();
  const Plane& chroma = sources.back();
  Planes planes{};
  planes.width = luma.width;
  planes.height = luma.height;
  planes.bits = luma.bits;
  planes.model = isRgb || nclx.matrix == 0 ? Planes::Model::kGbr : Planes::Model::kYcbcr;
  if (sources.size() == 1) planes.model = Planes::Model::kGray;
  planes.halfWidth = chroma.width < luma.width;
  // Rotating 4:2:2 gives chroma of half height and full width. The kernel has no such layout, so the rows are repeated.
  const size_t repeats = chroma.height < luma.height && !planes.halfWidth ? 2 : 1;
  planes.halfHeight = chroma.height < luma.height && planes.halfWidth;
  planes.limited = !isRgb && nclx.isFullRange == 0;
  planes.sitingX = planes.sitingY = 0.5F;
  if (planes.model == Planes::Model::kYcbcr) std::tie(planes.redWeight, planes.blueWeight) = lumaWeights(nclx.matrix);
  if (planes.halfWidth && planes.model != Planes::Model::kYcbcr) throwDamaged("its RGB is subsampled");
  uint8_t* block = memory.bytes((planes.samples() + Planes::kSlack) * luma.sampleBytes());
  planes.data = block;
  for (size_t i = 0; i < sources.size(); ++i) {
    const Plane& source = sources[i];
    const size_t width = i == 0 ? planes.width : planes.chromaWidth();
    const size_t height = i == 0 ? planes.height : planes.chromaHeight();
    const size_t step = i == 0 ? 1 : repeats;
    if (source.width < width || source.height * step < height || source.bits != luma.bits) {
      throwDamaged("its channels do not fit each other");
    }
    for (size_t y = 0; y < height; ++y) {
      std::memcpy(block + (planes.start(i) + y * width) * luma.sampleBytes(), source.row(y / step).data,
                  width * luma.sampleBytes());
    }
  }
  return planes;
}

void loadAlpha(const Plane& alpha, size_t x, size_t y, Tile& tile) {
  const float scale = 1.F / static_cast<float>((1 << alpha.bits) - 1);
  const ImageView row = alpha.row(y);
  const auto load = [&](const auto* samples) {
    for (size_t i = 0; i < tile.count; ++i) tile.plane[3][i] = static_cast<float>(samples[x + i]) * scale;
  };
  if (alpha.bits > 8) return load(row.samples<uint16_t>());
  load(row.data);
}

class HeifDecoder final : public Decoder {
 public:
  explicit HeifDecoder(Source& source) : file_(source), heif_(heif::library()) {
    const heif::Handle* picture = file_.picture();
    header_.width = std::max(heif_.width(picture), 0);
    header_.height = std::max(heif_.height(picture), 0);
    header_.working.width = std::max(heif_.codedWidth(picture), 0);
    header_.working.height = std::max(heif_.codedHeight(picture), 0);
    header_.depth = heif_.lumaBits(picture) > 8 ? Depth::kUint16 : Depth::kUint8;
    header_.icc.resize(heif_.profileSize(picture));
    if (!header_.icc.empty()) heif::check(heif_.copyProfile(picture, header_.icc.data()));
    const bool isGray = header_.icc.size() >= 20 && std::memcmp(&header_.icc[16], "GRAY", 4) == 0;
    header_.channels = (isGray ? 1 : 3) + (heif_.hasAlpha(picture) != 0 ? 1 : 0);
    header_.premultiplied = heif_.hasAlpha(picture) != 0 && heif_.isPremultiplied(picture) != 0;
    nclx_ = nclxOf(picture, heif_.nclxOfHandle);
    if (nclx_) describeColor(*nclx_);
  }

  void decode(const MutableImageView& target) override {
    const std::unique_ptr<heif::DecodingOptions, void (*)(heif::DecodingOptions*)> options(heif_.createOptions(),
                                                                                           heif_.freeOptions);
    if (options->version >= 10) options->keepsNclx = 1;
    heif::Picture* decoded = nullptr;
    heif::check(heif_.decode(file_.picture(), &decoded, heif::kUndefinedFormat, heif::kUndefinedFormat, options.get()));
    const HeifOwned<heif::Picture> picture(decoded, heif_.releasePicture);
    throwIfCancelled();
    constexpr heif::Nclx kDefault{1, kUnspecified, kUnspecified, kUnspecified, 1};
    const heif::Nclx nclx = nclxOf(picture.get(), heif_.nclxOfPicture).value_or(nclx_.value_or(kDefault));
    if (!nclx_ && header_.icc.empty() && (isHdrTransfer(nclx.transfer) || nclx.primaries >= 9)) {
      header_.warnings.emplace_back(
          "only its coded stream says that it is HDR or wide-gamut; name its space with --from");
    }
    Scratch memory;
    const Planes planes = gather(colorPlanesOf(decoded), heif_.colorModel(decoded) == heif::kRgb, nclx, memory);
    const auto alpha = target.hasAlpha() ? std::make_optional<Plane>(decoded, heif::kAlpha) : std::nullopt;
    if (planes.width != target.width || planes.height != target.height ||
        (alpha && (alpha->width != target.width || alpha->height != target.height))) {
      throwDamaged("its picture is not the size that it claims");
    }
    parallelFor(target.height, rowsPerBand(target.width, kPixelGrain), [&](const Chunk& chunk) {
      Tile tile{};
      for (size_t y = chunk.begin; y < chunk.end; ++y) {
        for (size_t x = 0; x < target.width; x += Tile::kCapacity) {
          loadPlanes(planes, x, y, std::min(Tile::kCapacity, target.width - x), tile);
          if (alpha) loadAlpha(*alpha, x, y, tile);
          storeTile(tile, target, y * target.width + x);
        }
      }
    });
  }

 private:
  // If there is an ICC profile, the code points only say how Y′CbCr becomes RGB. The exception is HDR, which few
  // profiles can describe.
  void describeColor(const heif::Nclx& nclx) {
    if (!header_.icc.empty() && !isHdrTransfer(nclx.transfer)) return;
    if (nclx.primaries == kUnspecified && nclx.transfer == kUnspecified) return;
    header_.color.cicp = {nclx.primaries, nclx.transfer == kUnspecified ? kSrgbTransfer : nclx.transfer, 0, 1};
  }

  HeifFile file_;
  const heif::Functions& heif_;
  std::optional<heif::Nclx> nclx_;
};

}  // namespace

std::unique_ptr<Decoder> openHeif(Source& source, const DecodeRequest& /*request*/) {
  return std::make_unique<HeifDecoder>(source);
}

}  // namespace tristim
