#include "io/exr_rewrite.h"

#include <ImfMultiPartInputFile.h>
#include <ImfVersion.h>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <string_view>

#include "core/parallel.h"
#include "core/task.h"
#include "io/exr_blocks.h"
#include "io/exr_editor.h"
#include "io/exr_rewrite_checks.h"
#include "io/limited_pool.h"

namespace tristim {
namespace {

// A band of about this size stays in the cache while it is unpacked, edited and packed.
constexpr size_t kRewriteBandBytes = size_t{512} << 10;

// Returns the number of rows in a band of scan lines. A band holds whole chunks of both parts, and whole periods of any
// subsampling.
size_t bandRows(const Imf::Header& from, const Imf::Header& to) {
  size_t step = std::max(rowsPerBlock(from.compression()), rowsPerBlock(to.compression()));
  size_t pixelBytes = 0;
  for (const Imf::Channel& channel : channelsOf(from)) {
    pixelBytes += channel.type == Imf::HALF ? 2 : 4;
    step = std::lcm(step, channel.ySampling);
  }
  return rowsPerBand(std::max<size_t>(pixelBytes, 1) * (from.dataWindow().size().x + 1), kRewriteBandBytes, step);
}

// The codecs together hold about six copies of a band. With DWAB's 256 rows a frame has few bands, and a thread for
// each would take several times the memory of the whole frame.
size_t mostBandsAtOnce(size_t bands) { return std::min(workerCount(), std::max<size_t>(bands / 4, 2)); }

std::vector<ExrChunkRange> cutIntoBands(const Imf::Header& header, size_t chunks, size_t rows) {
  const size_t step = isTiled(header) ? 1 : rows / rowsPerBlock(header.compression());
  std::vector<ExrChunkRange> bands;
  for (size_t i = 0; i < chunks; i += step) bands.push_back({i, std::min(i + step, chunks)});
  return bands;
}

// Returns the bands' indices in the order that the line order asks for. Levels always go from large to small.
std::vector<size_t> fileOrder(const Imf::Header& header, const std::vector<ExrChunk>& chunks,
                              const std::vector<ExrChunkRange>& bands) {
  std::vector<size_t> order(bands.size());
  std::iota(order.begin(), order.end(), 0);
  if (header.lineOrder() != Imf::DECREASING_Y) return order;
  std::ranges::stable_sort(order, {}, [&](size_t band) {
    const ExrChunk& chunk = chunks[bands[band].begin];
    return std::array{chunk.address[3], chunk.address[2], -chunk.box.min.y};
  });
  return order;
}

class Rewriter {
 public:
  Rewriter(Source& source, const std::vector<ExrPartRewrite>& parts)
      : parts_(parts),
        opening_(readExrOpening(source)),
        input_(source),
        chunks_(source, opening_, *input_.file),
        context_{source, {}, {}} {
    for (const ExrPartRewrite& part : parts) {
      headers_.push_back(parseHeader(part));
      checkRewrite(part, headers_.back(), *input_.file);
    }
  }

  std::vector<float> write(const std::string& path) {
    ExrChunkSink sink(path, version(), describeParts());
    for (size_t i = 0; i < parts_.size(); ++i) {
      const auto count = static_cast<double>(parts_.size());
      const ProgressStage stage(static_cast<double>(i) / count, static_cast<double>(i + 1) / count);
      prepareEdits(parts_[i]);
      writePart(i, sink);
    }
    sink.finish();
    return std::move(context_.sample.colors);
  }

 private:
  struct Worker {
    Worker(const ExrPartRewrite& part, const Imf::Header& source, const Imf::Header& header,
           const ExrChunkSource& chunks, ExrEditContext& context)
        : unpacker(context.source, chunks, part.source, source),
          editor(part, source, context),
          packer(header, part.exact, part.isSmall) {}

    ExrUnpacker unpacker;
    ExrEditor editor;
    ExrPacker packer;
    Scratch scratch;
  };

  const Imf::Header& sourceHeader(size_t part) const { return headerOfPart(*input_.file, part); }

  Imf::Header parseHeader(const ExrPartRewrite& part) const {
    Bytes bytes(part.header.begin(), part.header.end());
    bytes.push_back(0);
    Source source(bytes);
    ExrStream stream(source);
    Imf::Header header;
    int version = opening_.version;
    stream.guarded([&] {
      header.readFrom(stream, version);
      // In a single-part file the version flags override the attributes. OpenEXR has applied them to the source's
      // header.
      if (sourceHeader(part.source).hasType()) header.setType(sourceHeader(part.source).type());
      header.sanityCheck(isTiled(header), parts_.size() > 1);
    });
    return header;
  }

  int version() const {
    int version = Imf::EXR_VERSION | (opening_.version & Imf::LONG_NAMES_FLAG);
    if (std::ranges::any_of(headers_, isDeep)) version |= Imf::NON_IMAGE_FLAG;
    if (headers_.size() > 1) return version | Imf::MULTI_PART_FILE_FLAG;
    return isTiled(headers_[0]) && !isDeep(headers_[0]) ? version | Imf::TILED_FLAG : version;
  }

  std::vector<ExrChunkSink::Part> describeParts() const {
    using std::string_view_literals::operator""sv;
    std::vector<ExrChunkSink::Part> described;
    for (size_t i = 0; i < parts_.size(); ++i) {
      ExrChunkSink::Part part{Bytes(parts_[i].header.begin(), parts_[i].header.end()), isTiled(headers_[i]),
                              listChunks(headers_[i], INT32_MAX)};
      if (parts_.size() > 1 || isDeep(headers_[i]) || sourceHeader(parts_[i].source).hasChunkCount()) {
        std::ranges::copy("chunkCount\0int\0"sv, std::back_inserter(part.header));
        appendNumber<int32_t>(part.header, sizeof(int32_t));
        appendNumber<uint32_t>(part.header, part.chunks.size());
      }
      described.push_back(std::move(part));
    }
    return described;
  }

  ExrCoverage readCoverage(size_t part, size_t channel) const {
    const ProgressStage silent(0, 0);
    const Imf::Header& header = sourceHeader(part);
    const Imath::Box2i& window = header.dataWindow();
    const size_t width = window.size().x + 1;
    ExrCoverage coverage{window, std::vector<float>(width * (window.size().y + 1))};
    const std::vector<ExrChunkRange> bands =
        cutIntoBands(header, chunks_.chunks(part).size(), bandRows(header, header));
    std::vector<std::unique_ptr<ExrUnpacker>> unpackers(workerCount());
    parallelFor(bands.size(), 1, [&](const Chunk& chunk) {
      if (!chunks_.chunks(part)[bands[chunk.index].begin].isFullSize()) return;
      std::unique_ptr<ExrUnpacker>& unpacker = unpackers[chunk.worker];
      if (!unpacker) unpacker = std::make_unique<ExrUnpacker>(context_.source, chunks_, part, header);
      const ExrBand band = unpacker->unpack(bands[chunk.index]);
      const ExrBand::Plane& plane = band.planes[channel];
      const Imath::V2i corner = band.box.min - window.min;
      for (size_t y = 0; y < plane.height; ++y)
        plane.load(0, y, plane.width, &coverage.values[(corner.y + y) * width + corner.x]);
    });
    return coverage;
  }

  void prepareEdits(const ExrPartRewrite& part) {
    for (const ExrLayerEdit& edit : part.edits) {
      if (edit.isSampled) context_.sample = ExrSample(sourceHeader(part.source).dataWindow());
      if (!edit.alpha || edit.alphaPart == part.source) continue;
      const std::pair key(edit.alphaPart, *edit.alpha);
      if (!context_.coverage.contains(key)) context_.coverage[key] = readCoverage(key.first, key.second);
    }
  }

  std::vector<Bytes> copyBand(const ExrPartRewrite& part, ExrChunkRange range, Worker& worker) const {
    // The band is unpacked only to detect damage, which must not be copied silently.
    if (!isDeep(sourceHeader(part.source))) worker.unpacker.unpack(range);
    std::vector<Bytes> bodies;
    for (size_t i = range.begin; i < range.end; ++i) {
      const ByteSpan body = chunks_.read(part.source, i, worker.scratch);
      bodies.emplace_back(body.begin(), body.end());
    }
    return bodies;
  }

  static ExrBand rearrange(const ExrPartRewrite& part, const Imf::Header& header, const ExrBand& from,
                           Scratch& memory) {
    ExrBand to(header.channels(), from.box, memory);
    for (size_t c = 0; c < to.planes.size(); ++c) {
      const ExrBand::Plane& plane = to.planes[c];
      if (const ExrChannelIndex origin = part.origins[c]) {
        plane.copyFrom(from.planes[*origin]);
        continue;
      }
      for (size_t y = 0; y < plane.height; ++y) std::memset(plane.at(0, y), 0, plane.width * plane.sampleBytes());
    }
    return to;
  }

  void writePart(size_t index, ExrChunkSink& sink) {
    const ExrPartRewrite& part = parts_[index];
    const Imf::Header &source = sourceHeader(part.source), &header = headers_[index];
    const std::vector<ExrChunk>& chunks = sink.chunks(index);
    const size_t rows = bandRows(source, header);
    const std::vector<ExrChunkRange> read = cutIntoBands(source, chunks_.chunks(part.source).size(), rows);
    const std::vector<ExrChunkRange> written = cutIntoBands(header, chunks.size(), rows);
    const std::vector<size_t> order = fileOrder(header, chunks, written);
    const bool isCopied = keepsChunks(part, source, header), isInPlace = keepsLayout(part, source, header);

    const auto rewriteBand = [&](size_t band, Worker& worker) {
      const std::span own = std::span(chunks).subspan(written[band].begin, written[band].end - written[band].begin);
      const ExrBand from = worker.unpacker.unpack(read[band]);
      const ExrBand to = isInPlace ? from : rearrange(part, header, from, worker.scratch);
      worker.editor.edit(from, to, own[0].isFullSize());
      return worker.packer.pack(to, own);
    };
    LimitedPool<Worker> workers(mostBandsAtOnce(order.size()),
                                [&] { return std::make_unique<Worker>(part, source, header, chunks_, context_); });
    parallelFor(order.size(), 1, [&](const Chunk& chunk) {
      const size_t band = order[chunk.index];
      std::vector<Bytes> bodies;
      workers.lend([&](Worker& worker) {
        throwIfCancelled();
        bodies = isCopied ? copyBand(part, read[band], worker) : rewriteBand(band, worker);
      });
      require(bodies.size() == written[band].end - written[band].begin, "a band was packed into the wrong chunks");
      ExrChunkSink::Piece piece{index, {}, {}};
      for (size_t i = 0; i < bodies.size(); ++i) {
        const size_t next = header.lineOrder() == Imf::DECREASING_Y ? bodies.size() - 1 - i : i;
        sink.beginChunk(written[band].begin + next, piece);
        append(piece.bytes, bodies[next]);
      }
      sink.put(piecesWritten_ + chunk.index, std::move(piece));
    });
    piecesWritten_ += order.size();
  }

  const std::vector<ExrPartRewrite>& parts_;
  ExrOpening opening_;
  ExrFile input_;
  ExrChunkSource chunks_;
  ExrEditContext context_;
  std::vector<Imf::Header> headers_;
  size_t piecesWritten_ = 0;
};

}  // namespace

std::vector<float> rewriteExr(Source& source, const std::vector<ExrPartRewrite>& parts, const std::string& utf8Path) {
  require(!parts.empty(), "an EXR needs a part");
  return Rewriter(source, parts).write(utf8Path);
}

}  // namespace tristim
