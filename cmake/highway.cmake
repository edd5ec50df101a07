find_package(hwy 1.0 CONFIG REQUIRED)
target_link_libraries(tristim PRIVATE hwy::hwy)
# One target for each width that matters. The kernels assume a vector size known at compile time, so no SVE or RVV.
target_compile_options(tristim PRIVATE "-DHWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
