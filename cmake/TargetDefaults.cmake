# The language level and warnings of every target in this project.
function(dsfm_target_defaults target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow
                         $<$<BOOL:${DSFM_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# For a library that users link: it may go into a shared object, or beside another build of Eigen.
function(dsfm_library_defaults target export_name)
  dsfm_target_defaults(${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${export_name} POSITION_INDEPENDENT_CODE ON)
  if(CMAKE_NM AND CMAKE_OBJCOPY)
    add_custom_command(TARGET ${target} POST_BUILD VERBATIM
      COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DOBJCOPY=${CMAKE_OBJCOPY} -DARCHIVE=$<TARGET_FILE:${target}>
              -P ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/PrivateEigen.cmake)
  endif()
endfunction()
