#pragma once

#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "core/args.h"
#include "transform/ocio.h"

namespace tristim {

// The `src` of a file transform. It is the caller's own unless the config holds it.
struct FileName {
  std::string src;
  bool isOwn = false;
};

// A processor, or else the next file that the caller must find and examine.
struct Resolution {
  OCIO::ConstProcessorRcPtr processor;
  FileName unexamined;
};

// Everything that decides a processor: a transform, a config, context variables, and the files on disk.
class Request {
 public:
  explicit Request(const Args& args);

  // The paths that OpenColorIO would try for a file, in order. This touches no file.
  std::vector<std::string> searchCandidates(const std::string& src) const;
  // The paths to try after those, for a file that the caller named.
  std::vector<std::string> ownCandidates(const std::string& src) const;

  // Everywhere that the config's files and these are looked for. A change at any such path may change the result.
  std::vector<std::string> searchedPaths(const std::vector<std::string>& ownSources) const;

  // OpenColorIO misreads some files and never returns from others, so it gets none that the caller has not examined.
  // Nothing is built from a file's earlier content.
  Resolution resolve();

 private:
  OCIO::TransformRcPtr redirected(const OCIO::Transform& transform, bool isOwn);

  Args args_;
  OCIO::ConstConfigRcPtr config_;
  OCIO::ContextRcPtr context_;
  std::vector<FileName> unexamined_;
  std::map<std::tuple<const void*, OCIO::TransformDirection, OCIO::Interpolation>, OCIO::TransformRcPtr> tables_;
};

}  // namespace tristim
