#include "io/exr_rewrite_checks.h"

#include <ImfHeader.h>
#include <ImfMultiPartInputFile.h>

#include "io/exr_chunks.h"

namespace tristim {
namespace {

void expect(bool holds) {
  if (!holds) throwDamaged("it changed while being read");
}

bool hasSameSampling(const Imf::Channel& a, const Imf::Channel& b) {
  return a.xSampling == b.xSampling && a.ySampling == b.ySampling;
}

void expectEveryPixel(const std::vector<Imf::Channel>& channels, ExrChannelIndex index) {
  expect(!index || (*index < channels.size() && hasSameSampling(channels[*index], Imf::Channel())));
}

}  // namespace

const Imf::Header& headerOfPart(const Imf::MultiPartInputFile& file, size_t part) {
  expect(part < static_cast<size_t>(file.parts()));
  return file.header(static_cast<int>(part));
}

std::vector<Imf::Channel> channelsOf(const Imf::Header& header) {
  std::vector<Imf::Channel> channels;
  for (auto entry = header.channels().begin(); entry != header.channels().end(); ++entry)
    channels.push_back(entry.channel());
  return channels;
}

void checkRewrite(const ExrPartRewrite& part, const Imf::Header& header, const Imf::MultiPartInputFile& file) {
  const Imf::Header& source = headerOfPart(file, part.source);
  const std::vector<Imf::Channel> from = channelsOf(source), to = channelsOf(header);
  if (from.empty()) throwDamaged("one of its parts has no channels");
  expect(header.dataWindow() == source.dataWindow() && isTiled(header) == isTiled(source));
  expect(!isTiled(header) || header.tileDescription() == source.tileDescription());
  expect(!to.empty() && part.origins.size() == to.size() && part.exact.size() == to.size());
  expect(!isDeep(source) || keepsChunks(part, source, header));
  for (size_t c = 0; c < to.size(); ++c) {
    if (const ExrChannelIndex origin = part.origins[c])
      expect(*origin < from.size() && hasSameSampling(from[*origin], to[c]));
    else
      expectEveryPixel(to, c);
  }
  for (const ExrLayerEdit& edit : part.edits) {
    for (const ExrChannelIndex index : edit.from) expectEveryPixel(from, index);
    for (const ExrChannelIndex index : edit.to) expectEveryPixel(to, index);
    const Imath::V2i last = source.dataWindow().size();
    expect(!edit.graded || (edit.graded->width == last.x + size_t{1} && edit.graded->height == last.y + size_t{1}));
    const Imf::Header& alphaSource = headerOfPart(file, edit.alphaPart);
    expectEveryPixel(channelsOf(alphaSource), edit.alpha);
    expect(!isDeep(alphaSource) && (!edit.chromaLayer || (part.source == 0 && !isTiled(source))));
  }
}

bool keepsLayout(const ExrPartRewrite& part, const Imf::Header& source, const Imf::Header& header) {
  for (size_t c = 0; c < part.origins.size(); ++c) {
    if (part.origins[c] != c) return false;
  }
  return channelsOf(header) == channelsOf(source);
}

bool keepsChunks(const ExrPartRewrite& part, const Imf::Header& source, const Imf::Header& header) {
  // DWA's chunks refer to the channels' names.
  for (auto entry = header.channels().begin(); entry != header.channels().end(); ++entry) {
    if (source.channels().findChannel(entry.name()) == nullptr) return false;
  }
  return part.edits.empty() && !part.isSmall && header.compression() == source.compression() &&
         keepsLayout(part, source, header);
}

}  // namespace tristim
