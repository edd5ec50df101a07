#include "binding/exports.h"
#include "core/library.h"
#include "core/parallel.h"
#include "kernels/dispatch.h"
#include "pixels/convert.h"

namespace tristim {
namespace {

constexpr size_t kMostThreads = 1024;

const Export runtimeInfoCall{Export::kCall, "runtimeInfo", [](const Args&) {
                               Value::Record versions;
                               for (const Library* library : Library::all())
                                 versions.emplace_back(library->name, library->version());
                               return Value::record({{"simd", activeSimd()},
                                                     {"simdChoices", Value::list(supportedSimd())},
                                                     {"threads", threadCount()},
                                                     {"versions", versions}});
                             }};

const Export setThreadsCall{Export::kCall, "setThreads", [](const Args& args) {
                              setThreadCount(args.integer("threads", 1, kMostThreads));
                              return Value();
                            }};

const Export setPriorityCall{Export::kCall, "setPriority", [](const Args& args) {
                               ThreadPool::setLowPriority(args.flag("low"));
                               return Value();
                             }};

const Export capSimdCall{Export::kCall, "capSimd", [](const Args& args) {
                           capSimd(args.text("name"));
                           return Value();
                         }};

const Export convertImageJob{Export::kJob, "convertImage", [](const Args& args) {
                               const auto convert = args.flag("dither") ? ditherImage : convertImage;
                               convert(args.image("image"), args.outputImage("out"));
                               return Value();
                             }};

}  // namespace
}  // namespace tristim
