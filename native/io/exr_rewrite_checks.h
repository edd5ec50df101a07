// Checks a rewrite request against its source file. `header` is always the result's header.
#pragma once

#include <ImfChannelList.h>
#include <ImfForward.h>

#include <vector>

#include "io/exr_rewrite.h"

namespace tristim {

const Imf::Header& headerOfPart(const Imf::MultiPartInputFile& file, size_t part);
std::vector<Imf::Channel> channelsOf(const Imf::Header& header);

// Memory safety depends on this check. The request was built from the same file, so the check fails only if the file
// has changed since.
void checkRewrite(const ExrPartRewrite& part, const Imf::Header& header, const Imf::MultiPartInputFile& file);

// Returns true if a band can be edited in place.
bool keepsLayout(const ExrPartRewrite& part, const Imf::Header& source, const Imf::Header& header);
// Returns true if the packed chunks can be copied.
bool keepsChunks(const ExrPartRewrite& part, const Imf::Header& source, const Imf::Header& header);

}  // namespace tristim
