cmake_minimum_required(VERSION 3.22)
project(dsfm VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "Minimizes sums of submodular functions, and proves its answer")

option(DSFM_BUILD_TOOLS "Build the dsfm command, and so dsfm::io and dsfm::vision" ${PROJECT_IS_TOP_LEVEL})
option(DSFM_BUILD_IO "Build dsfm::io even without the command" OFF)
option(DSFM_BUILD_VISION "Build dsfm::vision even without the command" OFF)
option(DSFM_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(DSFM_BUILD_BENCHMARKS "Build the benchmarks, which are never installed" OFF)
option(DSFM_BUILD_FUZZERS "Link the fuzz target with libFuzzer; needs Clang and a sanitizer" OFF)
option(DSFM_INSTALL "Make install rules" ${PROJECT_IS_TOP_LEVEL})
option(DSFM_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)

if(DSFM_BUILD_TOOLS)
  set(DSFM_BUILD_IO ON)
  set(DSFM_BUILD_VISION ON)
endif()

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()

# Most of the compiler's time goes to headers and their templates, so each target is compiled as one
# file. While you edit the libraries, -DCMAKE_UNITY_BUILD=OFF rebuilds sooner.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
if(NOT DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
endif()

include(cmake/TargetDefaults.cmake)

# Eigen 3.4.0 takes no range of versions, and Eigen 5 does not answer to 3.4.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "dsfm needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
find_package(fmt 9 REQUIRED)
find_package(TBB REQUIRED)
find_package(Boost 1.74 REQUIRED)

add_subdirectory(lib)
add_subdirectory(sfm)
if(DSFM_BUILD_TESTS OR DSFM_BUILD_BENCHMARKS)
  add_subdirectory(datasets/generators)
endif()
add_subdirectory(tools)
if(DSFM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(DSFM_INSTALL)
  include(cmake/Install.cmake)
endif()
