# Makes the library an addon: Node-API is found in the host when the addon is loaded, and little else is exported.
# cmake-js sets up most of this only for SHARED targets or for MSVC, so it is done here.
target_include_directories(tristim SYSTEM PRIVATE ${CMAKE_JS_INC})
target_compile_definitions(tristim PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED
  # A worker that is being terminated cannot take an exception; without this that would abort the process.
  NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)

if(APPLE)
  target_link_options(tristim PRIVATE LINKER:-undefined,dynamic_lookup LINKER:-dead_strip
    LINKER:-exported_symbol,_napi_register_module_v1 LINKER:-exported_symbol,_node_api_module_get_api_version_v1)
elseif(WIN32)
  target_compile_definitions(tristim PRIVATE NOMINMAX WIN32_LEAN_AND_MEAN)
  # Imports from node.exe are delayed, so that native/binding/host.cc can point them at a host of another name.
  if(MSVC)
    execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
      ${CMAKE_STATIC_LINKER_FLAGS} COMMAND_ERROR_IS_FATAL ANY)
    target_link_libraries(tristim PRIVATE ${CMAKE_JS_LIB} delayimp)
    target_link_options(tristim PRIVATE /DELAYLOAD:node.exe)
  else()
    find_program(DLLTOOL NAMES llvm-dlltool-16 llvm-dlltool REQUIRED)
    execute_process(COMMAND ${DLLTOOL} -m i386:x86-64 -d ${CMAKE_JS_NODELIB_DEF} -D node.exe
      -l ${PROJECT_BINARY_DIR}/node.lib COMMAND_ERROR_IS_FATAL ANY)
    target_link_libraries(tristim PRIVATE ${PROJECT_BINARY_DIR}/node.lib delayimp)
    target_link_options(tristim PRIVATE LINKER:--delayload=node.exe LINKER:--gc-sections)
  endif()
else()
  target_link_options(tristim PRIVATE LINKER:--gc-sections LINKER:--as-needed
    LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map
    # The thread pool outlives any one worker, so its code must stay mapped. Other systems do this in host.cc.
    LINKER:-z,nodelete)
  # Node has already loaded GCC's C++ runtime, whose exception functions would take the place of a shared libc++'s.
  if("${CMAKE_CXX_COMPILER_ARG1} ${CMAKE_CXX_FLAGS}" MATCHES "stdlib=libc")
    target_link_options(tristim PRIVATE -static-libstdc++)
    target_link_libraries(tristim PRIVATE -l:libc++abi.a)
  endif()
endif()
