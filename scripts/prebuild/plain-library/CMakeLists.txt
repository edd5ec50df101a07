# Builds a static library for a project that has no CMake build that we can use.
cmake_minimum_required(VERSION 3.20)
project(plain_library LANGUAGES C CXX)

list(TRANSFORM FILES PREPEND ${SOURCE}/)
list(TRANSFORM HEADERS PREPEND ${SOURCE}/)
add_library(${NAME} STATIC ${FILES})
install(TARGETS ${NAME})
install(FILES ${HEADERS} DESTINATION include/${HEADER_FOLDER})
