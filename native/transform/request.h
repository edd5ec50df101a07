#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/args.h"
#include "transform/lut_files.h"
#include "transform/ocio.h"

namespace tristim {

// Everything that decides a processor: a transform, a config, context variables, and the files on disk.
class Request {
 public:
  explicit Request(const Args& args);

  // Those that exist: the files that the transform names, and the ones that its config might bring in.
  const std::vector<std::string>& ownFiles() const { return ownFiles_; }
  const std::vector<std::string>& configFiles() const { return configFiles_; }
  // Everywhere that they were looked for. A file made at one of these paths may change the result.
  const std::vector<std::string>& searchedPaths() const { return searched_; }

  // Never built from a file's earlier content.
  OCIO::ConstProcessorRcPtr build() const;

 private:
  std::string locate(const std::string& src, bool isOwn);
  OCIO::TransformRcPtr redirected(const OCIO::Transform& transform, bool isOwn);

  OCIO::ConstConfigRcPtr config_;
  OCIO::ContextRcPtr context_;
  OCIO::ConstTransformRcPtr transform_;
  std::string currentFolder_;
  // From a file that OpenColorIO would refuse or misread, to a mended copy.
  std::map<std::string, std::string> replacements_;
  std::vector<std::string> searched_;
  std::vector<std::string> ownFiles_;
  std::vector<std::string> configFiles_;
};

std::vector<std::string> filesOf(const OCIO::Processor& processor);

}  // namespace tristim
