#pragma once

#include <string>
#include <vector>

#include "core/args.h"
#include "transform/ocio.h"

namespace tristim {

// A processor and the files that went into it; or else the next file that the caller must examine.
struct Resolution {
  OCIO::ConstProcessorRcPtr processor;
  std::vector<std::string> files;
  std::string unexamined;
};

// Everything that decides a processor: a transform, a config, context variables, and the files on disk.
class Request {
 public:
  explicit Request(const Args& args);

  // Everywhere that the config's files and these are looked for. A change at any such path may change the result.
  std::vector<std::string> searchedPaths(const std::vector<std::string>& ownSources);

  // OpenColorIO misreads some files and never returns from others, so it gets none that the caller has not examined.
  // Nothing is built from a file's earlier content.
  Resolution resolve();

 private:
  std::string locate(const std::string& src, bool isOwn);
  OCIO::TransformRcPtr redirected(const OCIO::Transform& transform, bool isOwn);
  OCIO::TransformRcPtr stopFor(const std::string& path);

  Args args_;
  OCIO::ConstConfigRcPtr config_;
  OCIO::ContextRcPtr context_;
  std::vector<std::string> searched_;
  std::vector<std::string> unexamined_;
};

}  // namespace tristim
