include(${CMAKE_CURRENT_LIST_DIR}/Compiler.cmake)

# The language level and warnings of every target in this project.
function(dsfm_target_defaults target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_compile_options(${target} PRIVATE ${dsfm_warnings} ${dsfm_workarounds}
                         $<$<BOOL:${DSFM_WARNINGS_AS_ERRORS}>:${dsfm_warnings_as_errors}>)
endfunction()

# For a library that users link. Its public headers are in `include`, and it exports only what is
# marked DSFM_API.
function(dsfm_library_defaults target export_name)
  add_library(dsfm::${export_name} ALIAS ${target})
  dsfm_target_defaults(${target})
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  target_compile_options(${target} PRIVATE ${dsfm_arithmetic} ${dsfm_own_definitions}
                         "$<$<CONFIG:Release>:${dsfm_optimize_fully}>")
  # Options and results gain fields between minor versions, so a program must be built again for one.
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${export_name} POSITION_INDEPENDENT_CODE ON
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
endfunction()

# For a library that uses Eigen. A shared one hides its copy; a static one must rename it, which is not
# done for Windows.
function(dsfm_keep_eigen_private target)
  if(BUILD_SHARED_LIBS OR WIN32)
    return()
  elseif(NOT CMAKE_NM OR NOT CMAKE_OBJCOPY)
    message(WARNING "Without nm and objcopy, a program that links ${target} statically must not be "
                    "compiled for other vector instructions. Consider -DBUILD_SHARED_LIBS=ON.")
    return()
  endif()
  # Names cannot be changed in an archive for link-time optimization.
  set_target_properties(${target} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)
  foreach(configuration IN LISTS CMAKE_BUILD_TYPE CMAKE_CONFIGURATION_TYPES)
    string(TOUPPER ${configuration} configuration)
    set_target_properties(${target} PROPERTIES INTERPROCEDURAL_OPTIMIZATION_${configuration} OFF)
  endforeach()
  target_compile_options(${target} PRIVATE ${dsfm_machine_code_only})
  add_custom_command(TARGET ${target} POST_BUILD VERBATIM
    COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DOBJCOPY=${CMAKE_OBJCOPY} -DARCHIVE=$<TARGET_FILE:${target}>
            -P ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/PrivateEigen.cmake)
endfunction()
