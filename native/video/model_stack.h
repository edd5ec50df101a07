#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/image.h"

namespace tristim {

// The float planes that go into or come out of a RIFE model. They are at least as large as the frames.
struct ModelStack {
  std::span<float> values;
  size_t width, height;
};

// Fills a zeroed stack with as many of these planes as fit: R, G and B of both frames, the time, and then either the
// scale (8 planes in all) or the sampling grid and its steps (11).
void stackForModel(const ImageView& a, const ImageView& b, float t, const ModelStack& stack);

// Crops the model's three planes into `out`. Models have no alpha, so the alpha of the two frames is blended.
void unstackFromModel(const ModelStack& stack, const ImageView& a, const ImageView& b, float t,
                      const MutableImageView& out);

void convertHalves(std::span<float> floats, std::span<uint16_t> halves, bool toHalves);

}  // namespace tristim
