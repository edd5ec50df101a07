#include "transform/ocio.h"

#include <clocale>
#include <locale>
#include <mutex>
#include <optional>

#include "core/library.h"

namespace tristim {
namespace {

thread_local std::vector<std::string>* currentWarnings = nullptr;

// OpenColorIO's parsers create streams with the global locale, and C++ has no per-thread locale. If the host's locale
// formats numbers differently, it is replaced while any OcioScope lives.
class NumberLocale {
 public:
  void acquire() {
    const std::lock_guard lock(mutex_);
    if (users_++ > 0) return;
    const std::locale host;
    const auto& punctuation = std::use_facet<std::numpunct<char>>(host);
    if (punctuation.decimal_point() == '.' && punctuation.grouping().empty()) return;
    host_ = host;
    setGlobal(host.combine<std::numpunct<char>>(std::locale::classic()));
  }

  void release() {
    const std::lock_guard lock(mutex_);
    if (--users_ > 0 || !host_) return;
    setGlobal(*host_);
    host_.reset();
  }

 private:
  // Setting a named C++ locale also sets the C locale. That belongs to the host, so it is restored.
  static void setGlobal(const std::locale& locale) {
    const std::string cLocale = std::setlocale(LC_ALL, nullptr);
    std::locale::global(locale);
    if (locale.name() != "*") std::setlocale(LC_ALL, cLocale.c_str());
  }

  std::mutex mutex_;
  int users_ = 0;
  std::optional<std::locale> host_;
};

NumberLocale numberLocale;

const Library opencolorio{"opencolorio", [] { return std::string(OCIO::GetVersion()); },
                          [] {
                            OCIO::SetLoggingFunction([](const char* line) {
                              if (currentWarnings != nullptr) currentWarnings->emplace_back(line);
                            });
                          }};

}  // namespace

OcioScope::OcioScope() {
  numberLocale.acquire();
  currentWarnings = &warnings_;
}

OcioScope::~OcioScope() {
  currentWarnings = nullptr;
  numberLocale.release();
}

OCIO::ConfigRcPtr editableCopy(const OCIO::Config& config) {
  OCIO::ConfigRcPtr copy = config.createEditableCopy();
  copy->setDefaultViewTransformName(config.getDefaultViewTransformName());
  return copy;
}

OCIO::ConstConfigRcPtr bareConfig() {
  static const OCIO::ConstConfigRcPtr config = [] {
    OCIO::ConfigRcPtr raw = editableCopy(*OCIO::Config::CreateRaw());
    raw->setProcessorCacheFlags(OCIO::PROCESSOR_CACHE_OFF);
    return raw;
  }();
  return config;
}

}  // namespace tristim
