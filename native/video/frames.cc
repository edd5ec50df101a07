#include "video/frames.h"

#include <algorithm>
#include <cstring>
#include <opencv2/imgproc.hpp>
#include <vector>

#include "core/opencv.h"
#include "core/parallel.h"
#include "kernels/pixels/tile_io.h"
#include "kernels/video/plane_bytes.h"

namespace tristim {
namespace {

size_t rowGrain(size_t width) { return chunkCount(4 * kPixelGrain, width); }

// Calls visit(row, worker) for each row of the rectangle. Rows are numbered from the top of the frame.
template <class Visit>
void forEachRow(const Planes& planes, const FrameRect& rect, const Visit& visit) {
  require(rect.x + rect.width <= planes.width && rect.y + rect.height <= planes.height,
          "the crop must lie in the frame");
  parallelFor(rect.height, rowGrain(rect.width), [&](const Chunk& rows) {
    for (size_t y = rows.begin; y < rows.end; ++y) visit(rect.y + y, rows.worker);
  });
}

// Calls visit(tile, first) for each tile of a row, where `first` is the tile's offset from column x.
template <class Visit>
void forEachRowTile(const SourceFrame& frame, size_t x, size_t y, size_t count, const Visit& visit) {
  Tile tile{};
  for (size_t first = 0; first < count; first += Tile::kCapacity) {
    frame.load(x + first, y, std::min(Tile::kCapacity, count - first), tile);
    visit(tile, first);
  }
}

void requireSameLayout(const ImageView& a, const ImageView& b) {
  require(a.channels == b.channels && a.depth == b.depth, "the images must have one depth and channel count");
}

void clipColors(Tile& tile) {
  for (size_t c = 0; c < 3; ++c) {
    for (float& value : tile.plane[c]) value = std::min(std::max(value, 0.F), 1.F);
  }
}

bool readsAsBytes(const SourceFrame& frame) { return frame.program == nullptr && suitsFixedPoint(frame.planes); }

void encode(const PixelSource& source, const Background& background, const Planes& planes) {
  require(planes.model == Planes::Model::kYcbcr && source.width <= planes.width && source.height <= planes.height,
          "the image must fit a Y'CbCr frame");
  require(!planes.fieldChroma || planes.height % 4 == 0, "each field must have an even height");
  parallelFor(planes.chromaHeight(), rowGrain(2 * planes.width),
              [&](const Chunk& rows) { storePlanes(source, background, planes, rows.begin, rows.end); });
}

}  // namespace

void SourceFrame::load(size_t x, size_t y, size_t count, Tile& tile) const {
  loadPlanes(planes, x, y, count, tile);
  if (program != nullptr) program->run(tile);
}

void planesToImage(const SourceFrame& frame, size_t x, size_t y, const MutableImageView& out) {
  const Planes& planes = frame.planes;
  const bool bytes = readsAsBytes(frame) && out.depth == Depth::kUint8 && out.channels == 3;
  forEachRow(planes, {x, y, out.width, out.height}, [&](size_t row, size_t /*worker*/) {
    const MutableImageView line = out.rows(row - y, 1);
    if (bytes)
      decodeRowBytes(planes, x, row, out.width, line.data);
    else
      forEachRowTile(frame, x, row, out.width, [&](Tile& tile, size_t first) {
        // Integer samples saturate when they are stored, so only floats need clipping.
        if (out.depth == Depth::kFloat32) clipColors(tile);
        storeTile(tile, line, first);
      });
  });
}

std::array<uint64_t, 3> sumPlanes(const SourceFrame& frame, const FrameRect& rect, bool gray) {
  const Planes& planes = frame.planes;
  struct alignas(64) Sums {
    std::array<uint64_t, 3> codes{};
  };
  std::vector<Sums> byWorker(workerCount());
  forEachRow(planes, rect, [&](size_t row, size_t worker) {
    std::array<uint64_t, 3>& sums = byWorker[worker].codes;
    if (readsAsBytes(frame))
      addRowBytes(planes, rect.x, row, rect.width, gray, sums);
    else
      forEachRowTile(frame, rect.x, row, rect.width,
                     [&](const Tile& tile, size_t /*first*/) { addCodes(tile, gray, sums); });
  });
  std::array<uint64_t, 3> total{};
  for (const Sums& sums : byWorker) {
    for (size_t c = 0; c < total.size(); ++c) total[c] += sums.codes[c];
  }
  return total;
}

void imageToPlanes(const ImageView& image, const Background& background, const Planes& planes) {
  const auto load = [&](size_t x, size_t y, size_t count, Tile& tile) {
    loadTile(image, y * image.width + x, count, tile);
  };
  encode({image.width, image.height, load}, background, planes);
}

void transformPlanes(const SourceFrame& frame, const Planes& target) {
  const auto load = [&](size_t x, size_t y, size_t count, Tile& tile) { frame.load(x, y, count, tile); };
  encode({frame.planes.width, frame.planes.height, load}, std::nullopt, target);
}

void resizeBilinear(const ImageView& image, const MutableImageView& out) {
  requireSameLayout(image, out);
  cv::Mat target = asMat(out);
  cv::resize(asMat(image), target, target.size(), 0, 0, cv::INTER_LINEAR);
}

void resizeNearest(const ImageView& image, double scale, const MutableImageView& out) {
  requireSameLayout(image, out);
  require(scale > 1e-9 && scale < 1e9, "the scale must be above 0");
  const auto source = [step = 1 / scale](size_t at, size_t side) {
    return std::min(static_cast<size_t>(static_cast<double>(at) * step), side - 1);
  };
  const size_t bytes = image.pixelBytes();
  std::vector<size_t> offsets(out.width);
  for (size_t x = 0; x < out.width; ++x) offsets[x] = source(x, image.width) * bytes;
  parallelFor(out.height, rowGrain(out.width), [&](const Chunk& rows) {
    for (size_t y = rows.begin; y < rows.end; ++y) {
      const uint8_t* from = image.rows(source(y, image.height), 1).data;
      uint8_t* to = out.rows(y, 1).data;
      // A constant size lets the compiler inline the usual copy.
      if (bytes == 3) {
        for (size_t x = 0; x < out.width; ++x) std::memcpy(to + 3 * x, from + offsets[x], 3);
      } else {
        for (size_t x = 0; x < out.width; ++x) std::memcpy(to + bytes * x, from + offsets[x], bytes);
      }
    }
  });
}

}  // namespace tristim
