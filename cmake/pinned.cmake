# Links every static library that scripts/prebuild made. The linker takes only what the addon uses.
set(include ${TRISTIM_LIBRARIES}/include)
target_include_directories(tristim SYSTEM PRIVATE ${include} ${include}/Imath ${include}/OpenEXR)
target_compile_definitions(tristim PRIVATE HWY_STATIC_DEFINE OpenColorIO_SKIP_IMPORTS)

file(GLOB_RECURSE archives CONFIGURE_DEPENDS ${TRISTIM_LIBRARIES}/*.a)
if(APPLE)
  # OpenColorIO asks the system about its monitors.
  foreach(framework Carbon ColorSync CoreGraphics IOKit)
    list(APPEND archives "-framework ${framework}")
  endforeach()
  target_link_libraries(tristim PRIVATE ${archives})
else()
  target_link_libraries(tristim PRIVATE -Wl,--start-group ${archives} -Wl,--end-group)
endif()
if(MINGW)
  # MinGW's C++ library defines type_info::operator== both inline and in its archive (GCC bug 110572).
  target_link_options(tristim PRIVATE LINKER:--allow-multiple-definition)
endif()
target_link_options(tristim PRIVATE $<IF:$<BOOL:${APPLE}>,LINKER:-x,-s>)
