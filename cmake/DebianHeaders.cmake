# For a cross build with Debian's header libraries: -DCMAKE_PROJECT_INCLUDE=cmake/DebianHeaders.cmake.
# They lie in /usr/include beside Linux's own headers, which the compiler must not see.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/headers)
foreach(library boost doctest fmt)
  file(CREATE_LINK /usr/include/${library} ${PROJECT_BINARY_DIR}/headers/${library} SYMBOLIC)
endforeach()
include_directories(SYSTEM ${PROJECT_BINARY_DIR}/headers)
# CMake leaves a folder off the command line if it takes the compiler to know it.
list(APPEND CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES /usr/include)
file(GLOB package_folders /usr/lib/*/cmake)
list(APPEND CMAKE_PREFIX_PATH /usr ${package_folders})
