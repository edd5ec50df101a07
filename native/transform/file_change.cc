#include "transform/file_change.h"

#ifdef _WIN32
#include <windows.h>

#include <memory>
#else
#include <sys/stat.h>
#endif

namespace tristim {

#ifdef _WIN32

std::optional<FileChange> lastChangeOf(const std::filesystem::path& path) {
  constexpr int64_t kTicksPerSecond = 10'000'000;
  constexpr int64_t kSecondsFrom1601To1970 = 11'644'473'600;
  constexpr DWORD kShared = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
  HANDLE file = CreateFileW(path.c_str(), FILE_READ_ATTRIBUTES, kShared, nullptr, OPEN_EXISTING, 0, nullptr);
  if (file == INVALID_HANDLE_VALUE) return {};
  const std::unique_ptr<void, decltype(&CloseHandle)> closer(file, CloseHandle);
  BY_HANDLE_FILE_INFORMATION identity{};
  FILE_BASIC_INFO times{};
  if (!GetFileInformationByHandle(file, &identity) ||
      !GetFileInformationByHandleEx(file, FileBasicInfo, &times, sizeof times)) {
    return {};
  }
  return FileChange{uint64_t{identity.nFileIndexHigh} << 32 | identity.nFileIndexLow,
                    times.ChangeTime.QuadPart / kTicksPerSecond - kSecondsFrom1601To1970};
}

#else

std::optional<FileChange> lastChangeOf(const std::filesystem::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return {};
  return FileChange{status.st_ino, status.st_ctime};
}

#endif

}  // namespace tristim
