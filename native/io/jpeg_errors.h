#pragma once

// jpeglib.h needs FILE and size_t declared first.
#include <cstdio>

#include <jpeglib.h>

#include "io/jump_guard.h"

namespace tristim {

// Sends libjpeg's errors to a guard, and prints nothing.
struct JpegErrors : jpeg_error_mgr {
  JpegErrors() : jpeg_error_mgr{} {
    jpeg_std_error(this);
    error_exit = [](j_common_ptr codec) {
      char message[JMSG_LENGTH_MAX];
      codec->err->format_message(codec, message);
      static_cast<JpegErrors*>(codec->err)->guard.fail(message);
    };
    output_message = [](j_common_ptr) {};
  }

  JumpGuard guard;
};

}  // namespace tristim
