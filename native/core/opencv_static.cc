// Debian's static OpenCV refers to OpenGL and LAPACK. These stubs keep both out of the addon, so servers need no OpenGL
// and a prebuild needs no Fortran runtime.
#ifdef TRISTIM_STATIC_OPENCV

#include <opencv2/core/hal/interface.h>

#include <cstddef>

extern "C" void* glXGetProcAddressARB(const unsigned char* /*name*/) { return nullptr; }

// These stubs make OpenCV use its own routines, as it does anyway for matrices as small as ours.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define TRISTIM_DECLINE(name, ...) \
  int lapack_##name(__VA_ARGS__) { return CV_HAL_ERROR_NOT_IMPLEMENTED; }
#define TRISTIM_DECLINE_ALL(bits, T)                                                                                 \
  TRISTIM_DECLINE(LU##bits, T*, size_t, int, T*, size_t, int, int*)                                                  \
  TRISTIM_DECLINE(Cholesky##bits, T*, size_t, int, T*, size_t, int, bool*)                                           \
  TRISTIM_DECLINE(QR##bits, T*, size_t, int, int, int, T*, size_t, T*, int*)                                         \
  TRISTIM_DECLINE(SVD##bits, T*, size_t, T*, T*, size_t, T*, size_t, int, int, int)                                  \
  TRISTIM_DECLINE(gemm##bits, const T*, size_t, const T*, size_t, T, const T*, size_t, T, T*, size_t, int, int, int, \
                  int)                                                                                               \
  TRISTIM_DECLINE(gemm##bits##c, const T*, size_t, const T*, size_t, T, const T*, size_t, T, T*, size_t, int, int,   \
                  int, int)
// NOLINTEND(bugprone-macro-parentheses)

TRISTIM_DECLINE_ALL(32f, float)
TRISTIM_DECLINE_ALL(64f, double)

#endif
