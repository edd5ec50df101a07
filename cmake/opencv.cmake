# Debian ships OpenCV's modules as static archives. Linking those keeps only what we call, and spares
# servers the OpenGL that its shared libraries load.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  find_path(OPENCV_INCLUDE_DIR opencv2/core.hpp PATH_SUFFIXES opencv4)
  foreach(module video imgproc core)
    find_library(OPENCV_${module} libopencv_${module}.a)
  endforeach()
endif()

if(OPENCV_INCLUDE_DIR AND OPENCV_core AND OPENCV_imgproc AND OPENCV_video)
  find_package(ZLIB REQUIRED)
  find_library(TBB_LIBRARY tbb REQUIRED)
  target_include_directories(tristim SYSTEM PRIVATE ${OPENCV_INCLUDE_DIR})
  target_link_libraries(tristim PRIVATE ${OPENCV_video} ${OPENCV_imgproc} ${OPENCV_core} ${TBB_LIBRARY} ZLIB::ZLIB
    ${CMAKE_DL_LIBS})
  target_compile_definitions(tristim PRIVATE TRISTIM_STATIC_OPENCV)
else()
  # Given a version, OpenCV would refuse any later major one.
  find_package(OpenCV REQUIRED COMPONENTS core imgproc video)
  if(OpenCV_VERSION VERSION_LESS 4.5.2)
    message(FATAL_ERROR "tristim needs OpenCV 4.5.2 or later, and found ${OpenCV_VERSION}")
  endif()
  target_link_libraries(tristim PRIVATE ${OpenCV_LIBS} $<TARGET_NAME_IF_EXISTS:opencv_geometry>)
endif()
