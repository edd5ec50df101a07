#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/image.h"

namespace tristim {

// Float planes as a RIFE model takes or gives them, at least as large as its frames.
struct ModelStack {
  std::span<float> values;
  size_t width, height;
};

// Fills a stack of zeros with as many as fit of: R, G and B of both frames, the time, and then either the scale (8
// planes) or the sampling grid and its steps (11).
void stackForModel(const ImageView& a, const ImageView& b, float t, const ModelStack& stack);

// Crops the model's three planes into `out`. Models know no alpha, so that of the frames is mixed.
void unstackFromModel(const ModelStack& stack, const ImageView& a, const ImageView& b, float t,
                      const MutableImageView& out);

void convertHalves(std::span<float> floats, std::span<uint16_t> halves, bool toHalves);

}  // namespace tristim
