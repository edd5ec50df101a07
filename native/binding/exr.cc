#include <algorithm>

#include "binding/exports.h"
#include "io/exr_rewrite.h"
#include "transform/program.h"

namespace tristim {
namespace {

// A negative number means that there is no channel.
ExrChannelIndex indexOf(double number) {
  return number >= 0 && number <= INT32_MAX ? ExrChannelIndex(static_cast<size_t>(number)) : std::nullopt;
}

ExrLayerEdit readEdit(const Args& args) {
  ExrLayerEdit edit;
  edit.run = [program = args.handle<Program>("program")](Tile& tile) { program->run(tile); };
  std::ranges::transform(args.numbers("from", edit.from.size()), edit.from.begin(), indexOf);
  std::ranges::transform(args.numbers("to", edit.to.size()), edit.to.begin(), indexOf);
  if (args.has("chromaLayer")) edit.chromaLayer = args.text("chromaLayer");
  edit.isGray = args.flag("isGray");
  edit.alpha = indexOf(args.number("alpha"));
  edit.alphaPart = args.integer("alphaPart", 0, INT32_MAX);
  edit.dividesByAlpha = args.flag("dividesByAlpha");
  edit.isSampled = args.flag("isSampled");
  if (args.has("graded")) edit.graded = args.image("graded");
  return edit;
}

ExrPartRewrite readPart(const Args& args) {
  ExrPartRewrite part{args.integer("source", 0, INT32_MAX), args.array<const uint8_t>("header"), {}, {}, {}};
  for (const Args& channel : args.records("channels")) {
    part.origins.push_back(indexOf(channel.number("origin")));
    part.exact.push_back(channel.flag("isExact"));
  }
  for (const Args& edit : args.records("edits")) part.edits.push_back(readEdit(edit));
  part.isSmall = args.flag("isSmall");
  return part;
}

Value rewrite(const Args& args) {
  Source source = args.has("path") ? Source(args.text("path")) : Source(args.array<const uint8_t>("bytes"));
  std::vector<ExrPartRewrite> parts;
  for (const Args& part : args.records("parts")) parts.push_back(readPart(part));
  return Value::typedArray(rewriteExr(source, parts, args.text("output")));
}

const Export rewriteJob{Export::kJob, "rewriteExr", rewrite};

}  // namespace
}  // namespace tristim
