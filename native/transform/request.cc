#include "transform/request.h"

#include "transform/config.h"
#include "transform/reader.h"
#include "transform/rewrite.h"

namespace tristim {

Request::Request(const Args& args)
    : config_(args.has("config") ? args.handle<LoadedConfig>("config")->config : bareConfig()),
      context_(config_->getCurrentContext()->createEditableCopy()),
      currentFolder_(args.text("currentFolder")) {
  if (!args.has("config")) context_->setWorkingDir(currentFolder_.c_str());
  for (const Args& variable : args.records("context"))
    context_->setStringVar(variable.text("name").c_str(), variable.text("value").c_str());
  for (const Args& replacement : args.records("replacements"))
    replacements_[replacement.text("file")] = replacement.text("copy");

  config_ = rewritten(config_, [this](const OCIO::Transform& transform) { return redirected(transform, false); });
  // Laying out a display's stages may already read the config's files.
  noteFiles(searched_);
  transform_ = rewritten(readTransform(args.record("transform"), config_, context_),
                         [this](const OCIO::Transform& transform) { return redirected(transform, true); });
}

// Empty when there is no such file.
std::string Request::locate(const std::string& src, bool isOwn) {
  FileSearch search = searchFile(src, *context_);
  searched_.insert(searched_.end(), search.tried.begin(), search.tried.end());
  if (!search.found && isOwn) {
    // A caller's own path may also be relative to the current folder, and may hold a `$` or `%` that is no variable.
    const OCIO::ContextRcPtr plain = OCIO::Context::Create();
    plain->setWorkingDir(currentFolder_.c_str());
    for (const std::string& name : {std::string(context_->resolveStringVar(src.c_str())), src}) {
      if (search.found) break;
      search = searchFile(name, *plain);
      searched_.push_back(search.tried.back());
    }
  }
  return search.found ? search.tried.back() : "";
}

OCIO::TransformRcPtr Request::redirected(const OCIO::Transform& transform, bool isOwn) {
  const auto* file = dynamic_cast<const OCIO::FileTransform*>(&transform);
  if (file == nullptr) return nullptr;
  const std::string path = locate(file->getSrc(), isOwn);
  if (path.empty()) return nullptr;
  (isOwn ? ownFiles_ : configFiles_).push_back(path);
  const auto replacement = replacements_.find(path);
  if (replacement == replacements_.end() && !isOwn) return nullptr;
  const auto copy = OCIO::DynamicPtrCast<OCIO::FileTransform>(file->createEditableCopy());
  copy->setSrc(replacement == replacements_.end() ? path.c_str() : replacement->second.c_str());
  return copy;
}

OCIO::ConstProcessorRcPtr Request::build() const {
  const auto attempt = [this] { return config_->getProcessor(context_, transform_, OCIO::TRANSFORM_DIR_FORWARD); };
  noteFiles(searched_);
  try {
    OCIO::ConstProcessorRcPtr processor = attempt();
    // A CTF can refer to further files, which are only known now.
    if (noteFiles(filesOf(*processor)).cachesCleared) processor = attempt();
    boundFileCache(filesOf(*processor));
    return processor;
  } catch (const OCIO::Exception&) {
    // Or the failure would be remembered after its cause was mended.
    OCIO::ClearAllCaches();
    throw;
  }
}

std::vector<std::string> filesOf(const OCIO::Processor& processor) {
  const OCIO::ConstProcessorMetadataRcPtr metadata = processor.getProcessorMetadata();
  std::vector<std::string> files(static_cast<size_t>(metadata->getNumFiles()));
  for (size_t i = 0; i < files.size(); ++i) files[i] = metadata->getFile(static_cast<int>(i));
  return files;
}

}  // namespace tristim
