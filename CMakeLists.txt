cmake_minimum_required(VERSION 3.20)
project(tristim LANGUAGES C CXX)

option(TRISTIM_WERROR "Treat compiler warnings as errors" $ENV{TRISTIM_WERROR})
option(TRISTIM_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS native/*.cc)
add_library(tristim MODULE ${sources} ${CMAKE_JS_SRC})
set_target_properties(tristim PROPERTIES PREFIX "" SUFFIX ".node")
target_include_directories(tristim PRIVATE native)
target_include_directories(tristim SYSTEM PRIVATE ${CMAKE_JS_INC})
target_compile_definitions(tristim PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED
  # A worker that is being terminated cannot take an exception; without this that would abort the process.
  NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)

find_package(Threads REQUIRED)
# Given a version, Eigen would refuse any later major one.
find_package(Eigen3 REQUIRED NO_MODULE)
target_link_libraries(tristim PRIVATE ${CMAKE_JS_LIB} ${CMAKE_DL_LIBS} Threads::Threads Eigen3::Eigen)
target_compile_definitions(tristim PRIVATE EIGEN_MPL2_ONLY)

include(cmake/highway.cmake)
include(cmake/opencolorio.cmake)
include(cmake/opencv.cmake)
include(cmake/codecs.cmake)

if(MSVC)
  target_compile_options(tristim PRIVATE /W3 /EHsc /utf-8 /bigobj)
  target_compile_definitions(tristim PRIVATE NOMINMAX)
  if(CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
    execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
      ${CMAKE_STATIC_LINKER_FLAGS})
  endif()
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

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  target_link_options(tristim PRIVATE -Wl,--gc-sections -Wl,--as-needed
    -Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/cmake/exports.map
    # The thread pool outlives any one worker, so its code must stay mapped.
    -Wl,-z,nodelete)
endif()
