#pragma once

#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "core/args.h"
#include "transform/ocio.h"

namespace tristim {

// The `src` of a file transform. `isOwn` is true if the caller named it, and false if the config did.
struct FileName {
  std::string src;
  bool isOwn = false;
};

// Holds either a processor or the next file that the caller must find and examine.
struct Resolution {
  OCIO::ConstProcessorRcPtr processor;
  FileName unexamined;
};

// Everything that decides a processor: a transform, a config, context variables, and the files on disk.
class Request {
 public:
  explicit Request(const Args& args);

  // Returns the paths that OpenColorIO would try for a file, in order. This touches no file.
  std::vector<std::string> searchCandidates(const std::string& src) const;
  // Returns the paths to try after searchCandidates, for a file that the caller named.
  std::vector<std::string> ownCandidates(const std::string& src) const;

  // Returns every path that is searched for the config's files and for `ownSources`. A change at any of them may change
  // the result.
  std::vector<std::string> searchedPaths(const std::vector<std::string>& ownSources) const;

  // Builds the processor, or returns the next file to examine. OpenColorIO misreads some files and hangs on others, so
  // it gets only those that the caller has examined. Stale cached content is never used.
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
