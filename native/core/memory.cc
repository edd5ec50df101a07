#include "core/memory.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/parallel.h"
#include "core/task.h"

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace tristim {

#ifdef __linux__

namespace {

constexpr size_t kHugePage = size_t{2} << 20;

// Returns the whole huge pages inside a range, or an empty span if the range is too small to gain from them.
std::span<uint8_t> hugePagesOf(void* data, size_t bytes) {
  if (bytes < 2 * kHugePage) return {};
  std::align(kHugePage, kHugePage, data, bytes);
  return {static_cast<uint8_t*>(data), bytes / kHugePage * kHugePage};
}

}  // namespace

void preferHugePages(void* data, size_t bytes) {
  const auto pages = hugePagesOf(data, bytes);
  if (!pages.empty()) madvise(pages.data(), pages.size(), MADV_HUGEPAGE);
}

void faultIn(void* data, size_t bytes) {
  // This is MADV_POPULATE_WRITE, which older headers lack. Linux before 5.14 refuses it, and pages then fault on use.
  constexpr int kPopulateWrite = 23;
  if (hugePagesOf(data, bytes).empty()) return;
  const auto pageBytes = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  std::align(pageBytes, pageBytes, data, bytes);
  std::vector<std::span<uint8_t>> absent;
  for (std::span rest(static_cast<uint8_t*>(data), bytes / pageBytes * pageBytes); !rest.empty();) {
    const auto piece =
        rest.first(std::min(rest.size(), kHugePage - reinterpret_cast<uintptr_t>(rest.data()) % kHugePage));
    unsigned char state = 0;
    if (mincore(piece.data(), 1, &state) == 0 && (state & 1) == 0) absent.push_back(piece);
    rest = rest.subspan(piece.size());
  }
  const ProgressStage silent(0, 0);
  parallelFor(absent.size(), 1, [&](const Chunk& chunk) {
    madvise(absent[chunk.index].data(), absent[chunk.index].size(), kPopulateWrite);
  });
}

// A shared mapping gets a real page at the first touch, whether that is a read or a write.
void* reserveSparse(size_t bytes) {
  void* data = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (data == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
  return data;
}

void releaseSparse(void* data, size_t bytes) { munmap(data, bytes); }

#else

void preferHugePages(void* /*data*/, size_t /*bytes*/) {}
void faultIn(void* /*data*/, size_t /*bytes*/) {}

void* reserveSparse(size_t bytes) {
  void* data = std::calloc(bytes, 1);
  if (data == nullptr) throw std::bad_alloc();
  return data;
}

void releaseSparse(void* data, size_t /*bytes*/) { std::free(data); }

#endif

}  // namespace tristim
