# Debian's CMake package for OpenColorIO points at the wrong prefix, so look for the files themselves.
# CMAKE_PREFIX_PATH selects another installation.
find_path(OCIO_INCLUDE_DIR OpenColorIO/OpenColorIO.h REQUIRED)
find_library(OCIO_LIBRARY OpenColorIO REQUIRED)
target_include_directories(tristim SYSTEM PRIVATE ${OCIO_INCLUDE_DIR})
target_link_libraries(tristim PRIVATE ${OCIO_LIBRARY})
