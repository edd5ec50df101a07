cmake_minimum_required(VERSION 3.20)
project(tristim LANGUAGES C CXX)

option(TRISTIM_WERROR "Treat compiler warnings as errors" $ENV{TRISTIM_WERROR})
option(TRISTIM_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(TRISTIM_UNITY "Compile each folder as one file, which makes a full build quicker and an edit slower" ON)
set(TRISTIM_LIBRARIES "" CACHE PATH "Static libraries built by scripts/prebuild, to link in place of the system's")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Some macOS frameworks hold old headers of libpng and libjpeg, which would not match Homebrew's libraries.
set(CMAKE_FIND_FRAMEWORK LAST)

add_library(tristim MODULE)
set_target_properties(tristim PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(tristim PRIVATE native)
target_compile_definitions(tristim PRIVATE EIGEN_MPL2_ONLY CMS_NO_REGISTER_KEYWORD=1 ZLIB_CONST)

find_package(Threads REQUIRED)
target_link_libraries(tristim PRIVATE ${CMAKE_DL_LIBS} Threads::Threads)

include(cmake/sources.cmake)
include(cmake/node.cmake)
if(TRISTIM_LIBRARIES)
  include(cmake/pinned.cmake)
else()
  # Given a version, Eigen would refuse any later major one.
  find_package(Eigen3 REQUIRED NO_MODULE)
  find_package(hwy 1.0 CONFIG REQUIRED)
  target_link_libraries(tristim PRIVATE Eigen3::Eigen hwy::hwy)
  include(cmake/opencolorio.cmake)
  include(cmake/opencv.cmake)
  include(cmake/codecs.cmake)
endif()
include(cmake/highway.cmake)

if(MSVC)
  target_compile_options(tristim PRIVATE /W3 /EHsc /utf-8 /bigobj)
else()
  # Without contraction a result does not depend on which multiplies the compiler chose to fuse.
  target_compile_options(tristim PRIVATE -Wall -Wextra -ffp-contract=off -fno-math-errno -ffunction-sections
    -fdata-sections $<$<BOOL:${TRISTIM_WERROR}>:-Werror>)
endif()

if(TRISTIM_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(tristim PRIVATE ${sanitizers} -O1 -g1 -fno-omit-frame-pointer)
  target_link_options(tristim PRIVATE ${sanitizers})
endif()
