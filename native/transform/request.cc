#include "transform/request.h"

#include <algorithm>

#include "transform/config.h"
#include "transform/definitions.h"
#include "transform/lut_files.h"
#include "transform/reader.h"
#include "transform/rewrite.h"
#include "transform/variables.h"

namespace tristim {
namespace {

constexpr const char* kCircular = "tristim-circular";
constexpr std::string_view kUnexamined = "tristim-unexamined-";

// Returns a conversion from a colour space that does not exist. If OpenColorIO reaches it, the error contains `name`.
OCIO::TransformRcPtr tripwire(const std::string& name) {
  auto transform = OCIO::ColorSpaceTransform::Create();
  transform->setSrc(name.c_str());
  transform->setDst((name + "-end").c_str());
  return transform;
}

OCIO::TransformRcPtr tableFor(const OCIO::FileTransform& file, const OCIO::Lut3DTransform& table) {
  const auto copy = OCIO::DynamicPtrCast<OCIO::Lut3DTransform>(table.createEditableCopy());
  copy->setDirection(file.getDirection());
  // For a file, OpenColorIO ignores an interpolation that 3D LUTs do not support.
  const OCIO::Interpolation interpolation = file.getInterpolation();
  if (interpolation != OCIO::INTERP_CUBIC && interpolation != OCIO::INTERP_UNKNOWN)
    copy->setInterpolation(interpolation);
  return copy;
}

std::vector<std::string> filesOf(const OCIO::Processor& processor) {
  const OCIO::ConstProcessorMetadataRcPtr metadata = processor.getProcessorMetadata();
  std::vector<std::string> files(static_cast<size_t>(metadata->getNumFiles()));
  for (size_t i = 0; i < files.size(); ++i) files[i] = metadata->getFile(static_cast<int>(i));
  return files;
}

// OpenColorIO accepts a 3D LUT of one node in several formats, and then hangs when inverting it.
void checkCubeSizes(const OCIO::Processor& processor) {
  const OCIO::GroupTransformRcPtr operations = processor.createGroupTransform();
  for (int i = 0; i < operations->getNumTransforms(); ++i) {
    const auto cube = OCIO::DynamicPtrCast<OCIO::Lut3DTransform>(operations->getTransform(i));
    if (cube && cube->getGridSize() < 2) throw Error("ERR_LUT_PARSE", "a 3D LUT must have 2 or more nodes a side");
  }
}

OCIO::ConstConfigRcPtr configOf(const Args& args) {
  const OCIO::ConstConfigRcPtr config = args.has("config") ? args.handle<LoadedConfig>("config")->config : bareConfig();
  return args.flag("hidesEnvironment") ? withoutEnvironment(*config) : config;
}

}  // namespace

Request::Request(const Args& args)
    : args_(args), config_(configOf(args)), context_(config_->getCurrentContext()->createEditableCopy()) {
  if (!args.has("config")) context_->setWorkingDir(args.text("currentFolder").c_str());
  const std::vector<Args> variables = args.records("context");
  for (const Args& variable : variables)
    context_->setStringVar(variable.text("name").c_str(), variable.text("value").c_str());
  for (const std::string& name : circularVariables(*context_)) {
    if (std::any_of(variables.begin(), variables.end(),
                    [&](const Args& variable) { return variable.text("name") == name; })) {
      throw Error("ERR_INVALID_VALUE", "the context variable " + name + " is defined in terms of itself");
    }
    context_->setStringVar(name.c_str(), nullptr);
  }
}

std::vector<std::string> Request::searchCandidates(const std::string& src) const {
  return candidatePaths(src, *context_);
}

// The caller's own path may also be relative to the current folder, and may hold a literal `$` or `%`.
std::vector<std::string> Request::ownCandidates(const std::string& src) const {
  const OCIO::ContextRcPtr plain = OCIO::Context::Create();
  plain->setWorkingDir(args_.text("currentFolder").c_str());
  return {candidatePaths(expandVariables(src, *context_), *plain).front(), candidatePaths(src, *plain).front()};
}

std::vector<std::string> Request::searchedPaths(const std::vector<std::string>& ownSources) const {
  std::vector<std::string> searched;
  const auto search = [&](const std::vector<std::string>& candidates) {
    return std::any_of(candidates.begin(), candidates.end(), [&](const std::string& path) {
      searched.push_back(path);
      std::error_code error;
      return std::filesystem::exists(pathOf(path), error);
    });
  };
  rewritten(config_, [&](const OCIO::Transform& transform) {
    if (const auto* file = dynamic_cast<const OCIO::FileTransform*>(&transform))
      search(searchCandidates(file->getSrc()));
    return nullptr;
  });
  for (const std::string& src : ownSources) {
    if (!search(searchCandidates(src))) search(ownCandidates(src));
  }
  return searched;
}

OCIO::TransformRcPtr Request::redirected(const OCIO::Transform& transform, bool isOwn) {
  const auto* file = dynamic_cast<const OCIO::FileTransform*>(&transform);
  if (file == nullptr) return nullptr;
  for (const Args& examined : args_.records("examined")) {
    if (examined.text("src") != file->getSrc() || examined.flag("isOwn") != isOwn) continue;
    if (examined.has("table")) {
      // A file may be named thousands of times, so its table is copied only once per direction and interpolation.
      const auto table = examined.handle<Held<OCIO::Lut3DTransform>>("table")->get();
      OCIO::TransformRcPtr& shared = tables_[{table.get(), file->getDirection(), file->getInterpolation()}];
      if (!shared) shared = tableFor(*file, *table);
      return shared;
    }
    const auto copy = OCIO::DynamicPtrCast<OCIO::FileTransform>(file->createEditableCopy());
    copy->setSrc(examined.text("readFrom").c_str());
    return copy;
  }
  unexamined_.push_back({file->getSrc(), isOwn});
  return tripwire(std::string(kUnexamined) + std::to_string(unexamined_.size() - 1));
}

Resolution Request::resolve() {
  const std::vector<const OCIO::Transform*> circular = circularTransforms(*config_, *context_);
  const OCIO::ConstConfigRcPtr config = rewritten(config_, [&](const OCIO::Transform& transform) {
    return std::find(circular.begin(), circular.end(), &transform) == circular.end() ? redirected(transform, false)
                                                                                     : tripwire(kCircular);
  });
  noteFiles(args_.texts("paths"));
  FileBytes fileBytes;
  for (const Args& examined : args_.records("examined")) {
    if (examined.has("bytes")) fileBytes[examined.text("readFrom")] = examined.number("bytes");
  }
  const Surroundings surroundings{
      .config = config,
      .context = context_,
      .onFile = [this](const OCIO::Transform& file) { return redirected(file, true); },
      .beforeBuilding =
          [&](const OCIO::ConstTransformRcPtr& part) { checkExpandedSize(part, *config, *context_, fileBytes); }};
  try {
    const OCIO::TransformRcPtr transform = readTransform(args_.record("transform"), surroundings);
    surroundings.beforeBuilding(transform);
    const OCIO::ConstProcessorRcPtr processor = config->getProcessor(context_, transform, OCIO::TRANSFORM_DIR_FORWARD);
    boundFileCache(filesOf(*processor));
    if (!fileBytes.empty()) checkCubeSizes(*processor);
    return {processor, {}};
  } catch (const OCIO::Exception& error) {
    const std::string message = error.what();
    if (const size_t at = message.find(kUnexamined); at != std::string::npos) {
      const size_t index = std::strtoul(message.c_str() + at + kUnexamined.size(), nullptr, 10);
      if (index < unexamined_.size()) return {nullptr, unexamined_[index]};
    }
    // OpenColorIO caches failures, and would repeat this one after its cause was fixed.
    OCIO::ClearAllCaches();
    if (message.find(kCircular) == std::string::npos) throw;
    throw Error("ERR_CONFIG", "a colour space, look or view that this needs is defined in terms of itself");
  }
}

}  // namespace tristim
