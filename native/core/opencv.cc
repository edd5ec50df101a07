#include "core/opencv.h"

#include <algorithm>
#include <memory>
#include <opencv2/core/parallel/parallel_backend.hpp>
#include <opencv2/core/utils/logger.hpp>

#include "core/library.h"
#include "core/parallel.h"
#include "core/task.h"

namespace tristim {
namespace {

thread_local int currentWorker = 0;

// Runs OpenCV's loops on our threads, so setThreads governs them and no second pool competes for the cores.
class SharedThreads : public cv::parallel::ParallelForAPI {
 public:
  void parallel_for(int tasks, FN_parallel_for_body_cb_t body, void* data) override {
    // OpenCV's loops cannot safely be interrupted, so they get a task that is never cancelled.
    Task task(workerCount());
    const TaskScope scope(&task);
    const auto count = static_cast<size_t>(tasks);
    parallelFor(count, chunkCount(count, 4 * task.threads()), [&](const Chunk& chunk) {
      currentWorker = static_cast<int>(chunk.worker);
      body(static_cast<int>(chunk.begin), static_cast<int>(chunk.end), data);
    });
  }

  int getThreadNum() const override { return currentWorker; }
  // Some algorithms split their work by this number. Fixing it keeps their results the same at any thread count.
  int getNumThreads() const override { return 8; }
  int setNumThreads(int /*threads*/) override { return getNumThreads(); }
  const char* getName() const override { return "tristim"; }
};

const Library opencv{"opencv", [] { return cv::getVersionString(); },
                     [] {
                       cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT);
                       cv::parallel::setParallelForBackend(std::make_shared<SharedThreads>(), false);
                     }};

}  // namespace

cv::Mat asMat(const ImageView& image) {
  const int depth = forDepth(image.depth, CV_8U, CV_16U, CV_32F);
  return {static_cast<int>(image.height), static_cast<int>(image.width),
          CV_MAKETYPE(depth, static_cast<int>(image.channels)), const_cast<uint8_t*>(image.data)};
}

}  // namespace tristim
