#pragma once

#include <cstdint>
#include <vector>

#include "core/args.h"
#include "core/value.h"

namespace tristim {

// A static object of this type adds a function to the addon; typings/ declares it for TypeScript.
// A job runs off the JavaScript thread and can be cancelled. A call runs at once, so it must take microseconds.
struct Export {
  enum Kind : uint8_t { kJob, kCall };
  using Function = Value (*)(const Args&);

  Export(Kind kind, const char* name, Function function) : kind(kind), name(name), function(function) {
    all().push_back(this);
  }

  static std::vector<const Export*>& all() {
    static std::vector<const Export*> exports;
    return exports;
  }

  Kind kind;
  const char* name;
  Function function;
};

}  // namespace tristim
