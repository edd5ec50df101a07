# Kernels are compiled for one target of each width that matters, and for no other. Each further target would cost
# build time and size, and SVE and RVV would not work, since the kernels need the vector size at compile time.
set(targets HWY_AVX3 HWY_AVX2 HWY_SSE4 HWY_EMU128 HWY_SCALAR)
# From 1.0.5 plain HWY_NEON needs the AES instructions, which we do not use and a Raspberry Pi lacks.
if(DEFINED hwy_VERSION AND hwy_VERSION VERSION_LESS 1.0.5)
  list(APPEND targets HWY_NEON)
else()
  list(APPEND targets HWY_NEON_WITHOUT_AES)
endif()
list(JOIN targets | targets)
target_compile_options(tristim PRIVATE "-DHWY_DISABLED_TARGETS=(~(${targets}))")
