# Adds native/ to the addon. Most of a file's compile time goes on the headers that its neighbours include too, so each
# folder is compiled as one file. Names in anonymous namespaces must therefore be unique within their folder.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/native native/*.cc)

# These include windows.h, whose macros would rename things in their neighbours.
set(alone io/libheif.cc binding/host.cc transform/file_change.cc)
if(NOT TRISTIM_UNITY)
  set(alone ${sources})
endif()

set(groups "")
foreach(source ${sources})
  if(source IN_LIST alone)
    target_sources(tristim PRIVATE native/${source})
  else()
    get_filename_component(folder ${source} DIRECTORY)
    string(MAKE_C_IDENTIFIER ${folder} group)
    list(APPEND groups ${group})
    string(APPEND includes_${group} "#include \"${source}\"\n")
  endif()
endforeach()
list(REMOVE_DUPLICATES groups)

target_include_directories(tristim PRIVATE ${PROJECT_BINARY_DIR}/unity)
foreach(group ${groups})
  # Clang's analyser follows the includes of a file only if it has this in its name.
  set(name UnifiedSource-${group}.cc)
  # Highway compiles the file that this names once for each instruction set. CMake's own unity builds cannot set it.
  file(CONFIGURE OUTPUT unity/${name} CONTENT "#define HWY_TARGET_INCLUDE \"${name}\"\n${includes_${group}}")
  target_sources(tristim PRIVATE ${PROJECT_BINARY_DIR}/unity/${name})
endforeach()
