# Renames the Eigen templates that a static library holds: cmake -DNM= -DOBJCOPY= -DARCHIVE= -P.
#
# Eigen allocates in one way under AVX and in another without, under the same symbol names. In a
# program built with -march=native the linker would mix its copies with the library's, and free a
# block that the other kind had allocated.
execute_process(COMMAND ${NM} --defined-only --format=posix ${ARCHIVE}
                OUTPUT_VARIABLE listing COMMAND_ERROR_IS_FATAL ANY)
# Weak symbols, and the names of their groups.
string(REGEX MATCHALL "[^\n ]*5Eigen[^\n ]* [VWnu] " symbols "${listing}")
list(TRANSFORM symbols REPLACE " . $" "")
list(REMOVE_DUPLICATES symbols)
list(TRANSFORM symbols REPLACE "(.+)" "\\1 \\1.dsfm\n")
if(symbols)
  file(WRITE ${ARCHIVE}.renamed ${symbols})
  execute_process(COMMAND ${OBJCOPY} --redefine-syms=${ARCHIVE}.renamed ${ARCHIVE} COMMAND_ERROR_IS_FATAL ANY)
endif()
