#pragma once

#include <atomic>
#include <cstddef>
#include <vector>

#include "core/image.h"
#include "transform/step.h"

namespace tristim {

// A transform ready to run. Any number of threads may apply it at once.
class Program {
 public:
  explicit Program(std::vector<Step> steps);
  ~Program();
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  // The target may be the source, and may differ in depth and channels. The result has the same bits whether it is
  // computed in tiles, from a table of code values or from a table of colours.
  void apply(const ImageView& source, const MutableImageView& target) const;
  void run(Tile& tile) const;

  const std::vector<Step>& steps() const { return steps_; }
  size_t bytes() const;

 private:
  void applyToTiles(const ImageView& source, const MutableImageView& target, size_t begin, size_t end) const;
  bool suitsCodeTable(const ImageView& source, const ImageView& target) const;
  bool suitsColorTable(const ImageView& source, const ImageView& target) const;
  std::vector<int32_t> tabulateCodes(const ImageView& source, Depth depth) const;

  std::vector<Step> steps_;
  float cost_ = 0;
  bool mixesColors_ = false;
  bool mixesAlpha_ = false;
  mutable std::atomic<bool> seenFrame_{false};
};

}  // namespace tristim
