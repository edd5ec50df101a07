#pragma once

#include <string>
#include <vector>

namespace tristim {

// A static object of this type registers a linked library. It gives the version for runtimeInfo, and any set-up that
// must run once per process.
struct Library {
  Library(const char* name, std::string (*version)(), void (*setUp)() = nullptr)
      : name(name), version(version), setUp(setUp) {
    all().push_back(this);
  }

  static std::vector<const Library*>& all() {
    static std::vector<const Library*> libraries;
    return libraries;
  }

  const char* name;
  std::string (*version)();
  void (*setUp)();
};

}  // namespace tristim
