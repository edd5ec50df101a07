#include "video/socket.h"

#ifndef _WIN32
#include <sys/socket.h>
#endif

namespace tristim {

void widenSocket([[maybe_unused]] int descriptor, [[maybe_unused]] int bytes) {
#ifndef _WIN32
  // Linux lowers a request that is too large, and macOS refuses it.
  constexpr int kUsualBytes = 1 << 18;
  while (bytes > kUsualBytes && setsockopt(descriptor, SOL_SOCKET, SO_SNDBUF, &bytes, sizeof bytes) != 0) bytes /= 2;
#endif
}

}  // namespace tristim
