#pragma once

#include <cstddef>

#include "core/image.h"

namespace tristim {

struct SsimSum {
  double total = 0;
  double windows = 0;
};

// Sums the SSIM of each colour channel over every size×size window whose top row is in [first, end). Windows that hold
// a transparent or non-finite pixel are left out. The images must have the same size and number of colour channels.
SsimSum sumSsim(const ImageView& a, const ImageView& b, size_t size, size_t first, size_t end);

}  // namespace tristim
