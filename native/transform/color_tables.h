#pragma once

#include <cstdint>
#include <memory>

#include "core/memory.h"

namespace tristim {

// Caches one program's result for each 8-bit colour that it has seen. A table reserves 64 MB, so the process keeps at
// most two.
using ColorTable = SparseArray<int32_t>;

// Returns the owner's table, or a new one that replaces the least recently used. Returns null if both tables are in use
// or memory is short.
std::shared_ptr<ColorTable> borrowColorTable(const void* owner);
void dropColorTable(const void* owner);
void dropColorTables();

}  // namespace tristim
