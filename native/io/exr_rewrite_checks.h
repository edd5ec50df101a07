// Compares what a rewrite asks for with the file that it reads. `header` is always that of the result.
#pragma once

#include <ImfChannelList.h>
#include <ImfForward.h>

#include <vector>

#include "io/exr_rewrite.h"

namespace tristim {

const Imf::Header& headerOfPart(const Imf::MultiPartInputFile& file, size_t part);
std::vector<Imf::Channel> channelsOf(const Imf::Header& header);

// Memory safety rests on this. The request was made from the same file, so it fails only if that has changed since.
void checkRewrite(const ExrPartRewrite& part, const Imf::Header& header, const Imf::MultiPartInputFile& file);

// Returns true if a band can be edited where it lies.
bool keepsLayout(const ExrPartRewrite& part, const Imf::Header& source, const Imf::Header& header);
// Returns true if the packed chunks can be copied.
bool keepsChunks(const ExrPartRewrite& part, const Imf::Header& source, const Imf::Header& header);

}  // namespace tristim
