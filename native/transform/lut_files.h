#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "transform/ocio.h"

namespace tristim {

constexpr size_t kLargestLut3d = 129;
constexpr uintmax_t kLargestLutFile = uintmax_t{256} << 20;

// Converts a UTF-8 string to a path, on any system.
std::filesystem::path pathOf(const std::string& text);

// Returns the paths that OpenColorIO tries for a file transform's `src`, in order. There is at least one.
std::vector<std::string> candidatePaths(const std::string& src, const OCIO::Context& context);

// OpenColorIO caches each path's content, absence or error for ever. This empties its caches if any of these files has
// changed since it was last noted. Returns a fingerprint that changes whenever one of the files does.
std::string noteFiles(const std::vector<std::string>& paths);

// Call with the files that a processor was built from. Empties OpenColorIO's caches once they hold too much.
void boundFileCache(const std::vector<std::string>& loaded);

}  // namespace tristim
