#pragma once

#include <OpenColorIO/OpenColorIO.h>

#include <memory>
#include <string>
#include <vector>

#include "core/error.h"

namespace tristim {

namespace OCIO = OCIO_NAMESPACE;

// OpenColorIO 2.1 merges a pass-through gamma with its neighbour as though it ran the other way. 2.5 does not.
constexpr bool kMergesGammasWrongly = OCIO_VERSION_HEX < 0x02050000;

// Use these two in place of OpenColorIO's own levels. They avoid that fault, and the rough powers and logarithms that
// its default allows where it is built with SSE.
constexpr unsigned long kUnsafeOptimizations =
    OCIO::OPTIMIZATION_FAST_LOG_EXP_POW |
    (kMergesGammasWrongly ? OCIO::OPTIMIZATION_COMP_GAMMA : OCIO::OPTIMIZATION_NONE);
constexpr auto kDefaultOptimization = OCIO::OptimizationFlags(OCIO::OPTIMIZATION_DEFAULT & ~kUnsafeOptimizations);
constexpr auto kLosslessOptimization = OCIO::OptimizationFlags(OCIO::OPTIMIZATION_LOSSLESS & ~kUnsafeOptimizations);

// Holds an OpenColorIO object so that JavaScript can release it without waiting for the garbage collector.
template <class Object>
struct Held {
  std::shared_ptr<const Object> object;

  std::shared_ptr<const Object> get() const {
    require(object != nullptr, "this handle was released");
    return object;
  }
};

// Returns a minimal version 2 config, for transforms that name no colour space.
OCIO::ConstConfigRcPtr bareConfig();

// Use this for every copy of a config. In OpenColorIO 2.1, createEditableCopy loses the default view transform, which
// changes pixels.
OCIO::ConfigRcPtr editableCopy(const OCIO::Config& config);

// While this object lives, OpenColorIO reads and writes numbers with a decimal point in any locale, and its log
// messages on this thread are collected instead of printed.
class OcioScope {
 public:
  OcioScope();
  ~OcioScope();
  OcioScope(const OcioScope&) = delete;
  OcioScope& operator=(const OcioScope&) = delete;

  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  std::vector<std::string> warnings_;
};

// Runs `work(scope)`, and rethrows OpenColorIO's exceptions with an error code.
template <class Work>
auto withOcio(const char* code, Work&& work) {
  try {
    OcioScope scope;
    return work(scope);
  } catch (const OCIO::ExceptionMissingFile& error) {
    throw Error("ERR_FILE_NOT_FOUND", error.what());
  } catch (const OCIO::Exception& error) {
    throw Error(code, error.what());
  }
}

}  // namespace tristim
