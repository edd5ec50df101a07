#include "transform/color_tables.h"

#include <algorithm>
#include <list>
#include <mutex>

#include "kernels/transform/color_table.h"

namespace tristim {
namespace {

constexpr size_t kMostTables = 2;

struct Entry {
  const void* owner;
  std::shared_ptr<ColorTable> table;
};

struct Tables {
  std::mutex mutex;
  // The least recently used entry comes first.
  std::list<Entry> entries;
};

// The object is never destroyed, because programs may outlive static objects at exit.
Tables& tables() {
  static auto* const shared = new Tables;
  return *shared;
}

}  // namespace

std::shared_ptr<ColorTable> borrowColorTable(const void* owner) {
  const std::lock_guard lock(tables().mutex);
  auto& entries = tables().entries;
  const auto own =
      std::find_if(entries.begin(), entries.end(), [owner](const Entry& entry) { return entry.owner == owner; });
  if (own != entries.end()) {
    entries.splice(entries.end(), entries, own);
    return own->table;
  }
  if (entries.size() == kMostTables) {
    const auto idle =
        std::find_if(entries.begin(), entries.end(), [](const Entry& entry) { return entry.table.use_count() == 1; });
    if (idle == entries.end()) return nullptr;
    entries.erase(idle);
  }
  try {
    entries.push_back({owner, std::make_shared<ColorTable>(kColorTableSize)});
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
  return entries.back().table;
}

void dropColorTable(const void* owner) {
  const std::lock_guard lock(tables().mutex);
  tables().entries.remove_if([owner](const Entry& entry) { return entry.owner == owner; });
}

void dropColorTables() {
  const std::lock_guard lock(tables().mutex);
  tables().entries.clear();
}

}  // namespace tristim
