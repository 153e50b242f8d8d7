find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 REQUIRED CONFIG)

Python_add_library(dsfm_python MODULE WITH_SOABI
  src/array_files.cpp
  src/arrays.cpp
  src/convex.cpp
  src/files.cpp
  src/hypergraphs.cpp
  src/interpreter.cpp
  src/labels.cpp
  src/module.cpp
  src/pictures.cpp
  src/problem_state.cpp
  src/problems.cpp
  src/records.cpp
  src/session.cpp
  src/set_round.cpp
  src/solving.cpp
  src/tables.cpp)
dsfm_target_defaults(dsfm_python)
# The time goes to the libraries, so this is optimized only as far as compiles quickly.
target_compile_options(dsfm_python PRIVATE ${dsfm_optimize_lightly})
target_include_directories(dsfm_python PRIVATE src)
target_link_libraries(dsfm_python PRIVATE dsfm::io dsfm::vision pybind11::headers Threads::Threads)
target_compile_definitions(dsfm_python PRIVATE DSFM_VERSION="${PROJECT_VERSION}")
set_target_properties(dsfm_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY $<1:${CMAKE_CURRENT_BINARY_DIR}/dsfm>
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

# The package can then be imported from this folder of the build.
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} dsfm/*.py)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/dsfm)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module}
       SYMBOLIC COPY_ON_ERROR)
endforeach()
