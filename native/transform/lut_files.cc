#include "transform/lut_files.h"

#include <algorithm>
#include <chrono>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <map>
#include <mutex>
#include <set>
#include <sstream>
#include <string_view>
#include <utility>

#include "transform/file_change.h"
#include "transform/variables.h"

namespace tristim {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMostNotedFiles = 16384;
constexpr uintmax_t kMostLoadedBytes = uintmax_t{64} << 20;
constexpr size_t kMostLoadedFiles = 512;
// This is the coarsest timestamp resolution of any file system.
constexpr std::chrono::seconds kClockTick{2};

std::string textOf(const fs::path& path) {
  const std::u8string text = path.lexically_normal().u8string();
  return {text.begin(), text.end()};
}

size_t hashOfContent(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::string block(size_t{1} << 16, '\0');
  size_t hash = 0;
  while (file.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0) {
    hash = hash * 31 + std::hash<std::string_view>()({block.data(), static_cast<size_t>(file.gcount())});
  }
  return hash;
}

// Returns a string that changes whenever the file does. It is empty if the file does not exist.
std::string stampOf(const fs::path& path) {
  std::error_code error;
  const uintmax_t size = fs::file_size(path, error);
  if (error) return {};
  const fs::file_time_type written = fs::last_write_time(path, error);
  std::ostringstream stamp;
  stamp << size << ' ' << static_cast<int64_t>(written.time_since_epoch().count());
  bool recent = std::chrono::abs(fs::file_time_type::clock::now() - written) < kClockTick;
  if (const auto change = lastChangeOf(path)) {
    stamp << ' ' << change->fileId << ' ' << change->time;
    recent |= std::abs(std::time(nullptr) - change->time) <= kClockTick.count();
  }
  // A second edit within one clock tick would not change the times, so a recent file's content is hashed too.
  if (recent && size <= kLargestLutFile) stamp << ' ' << hashOfContent(path);
  return stamp.str();
}

}  // namespace

fs::path pathOf(const std::string& text) { return std::u8string(text.begin(), text.end()); }

std::vector<std::string> candidatePaths(const std::string& src, const OCIO::Context& context) {
  const fs::path name = pathOf(expandVariables(src, context));
  const fs::path workingDir = pathOf(context.getWorkingDir());
  if (name.is_absolute() || context.getNumSearchPaths() == 0) return {textOf(workingDir / name)};
  std::vector<std::string> paths(static_cast<size_t>(context.getNumSearchPaths()));
  for (size_t i = 0; i < paths.size(); ++i)
    paths[i] = textOf(workingDir / pathOf(expandVariables(context.getSearchPath(static_cast<int>(i)), context)) / name);
  return paths;
}

std::string noteFiles(const std::vector<std::string>& paths) {
  static std::mutex mutex;
  static std::map<std::string, std::string> stamps;

  const std::lock_guard lock(mutex);
  bool changed = false;
  if (stamps.size() > kMostNotedFiles) {
    stamps.clear();
    OCIO::ClearAllCaches();
  }
  std::string summary;
  for (const std::string& path : paths) {
    const std::string stamp = stampOf(pathOf(path));
    const auto entry = stamps.try_emplace(path, stamp).first;
    changed |= std::exchange(entry->second, stamp) != stamp;
    summary.append(path).append("\n").append(stamp).append("\n");
  }
  if (changed) OCIO::ClearAllCaches();
  return std::to_string(std::hash<std::string>()(summary));
}

void boundFileCache(const std::vector<std::string>& loaded) {
  static std::mutex mutex;
  static std::set<std::string> files;
  static uintmax_t bytes = 0;

  const std::lock_guard lock(mutex);
  for (const std::string& path : loaded) {
    std::error_code error;
    const uintmax_t size = fs::file_size(pathOf(path), error);
    if (files.insert(path).second && !error) bytes += size;
  }
  if (files.size() <= kMostLoadedFiles && bytes <= kMostLoadedBytes) return;
  files.clear();
  bytes = 0;
  OCIO::ClearAllCaches();
}

}  // namespace tristim
