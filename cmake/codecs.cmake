# The image codecs and the ICC engine.
find_package(ZLIB REQUIRED)
find_package(JPEG REQUIRED)
find_package(PNG 1.6.31 REQUIRED)
find_package(GIF 5.1 REQUIRED)
# 4.5 brought error handlers that belong to one file rather than to the process.
find_package(TIFF 4.5 REQUIRED)
# Quietly, because Debian's package remarks at length on Python bindings that we do not use.
set(CMAKE_MESSAGE_LOG_LEVEL WARNING)
find_package(OpenEXR 3.1 CONFIG REQUIRED)
unset(CMAKE_MESSAGE_LOG_LEVEL)
target_link_libraries(tristim PRIVATE ZLIB::ZLIB JPEG::JPEG PNG::PNG GIF::GIF TIFF::TIFF OpenEXR::OpenEXR)

# These have no CMake package on most systems.
function(link_codec header)
  string(MAKE_C_IDENTIFIER ${header} key)
  find_path(${key}_DIR ${header} REQUIRED)
  target_include_directories(tristim SYSTEM PRIVATE ${${key}_DIR})
  foreach(name ${ARGN})
    find_library(${name}_LIBRARY NAMES ${name} lib${name} REQUIRED)
    target_link_libraries(tristim PRIVATE ${${name}_LIBRARY})
  endforeach()
endfunction()

link_codec(libdeflate.h deflate)
link_codec(webp/decode.h webpmux webp)
link_codec(lcms2.h lcms2)
