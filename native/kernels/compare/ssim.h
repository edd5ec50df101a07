#pragma once

#include <cstddef>

#include "core/image.h"

namespace tristim {

struct SsimSum {
  double total = 0;
  double windows = 0;
};

// The SSIM of each colour channel in every size×size window whose top row is in [first, end), added up. Windows that
// hold a transparent or non-finite pixel are left out. The images have one size and one number of colour channels.
SsimSum sumSsim(const ImageView& a, const ImageView& b, size_t size, size_t first, size_t end);

}  // namespace tristim
