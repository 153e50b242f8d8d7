if(DSFM_BUILD_IO)
  find_package(nlohmann_json 3.11 REQUIRED)
  add_subdirectory(io)
endif()
if(DSFM_BUILD_VISION)
  add_subdirectory(vision)
endif()

if(DSFM_BUILD_TOOLS)
  # The private headers under this folder, for the command, the tests and the benchmarks. What they
  # call there is marked DSFM_API, so that they link with shared libraries too.
  add_library(dsfm_tools_private INTERFACE)
  target_include_directories(dsfm_tools_private INTERFACE .)
  target_link_libraries(dsfm_tools_private INTERFACE ${dsfm_fmt} nlohmann_json::nlohmann_json)

  add_subdirectory(cli)
  if(DSFM_BUILD_BENCHMARKS)
    add_subdirectory(benchmarks)
  endif()
endif()
