# Writes the man page from the program's own help, so that the two cannot differ.
function(append_help heading)
  execute_process(COMMAND ${PROGRAM} ${ARGN} --help OUTPUT_VARIABLE help COMMAND_ERROR_IS_FATAL ANY)
  string(REPLACE "\\" "\\e" text "${help}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REGEX REPLACE "\n([.'])" "\n\\\\&\\1" text "${text}")
  file(APPEND ${OUTPUT} "${heading}\n.nf\n${text}.fi\n")
  set(help "${help}" PARENT_SCOPE)
endfunction()

file(WRITE ${OUTPUT} ".TH DSFM 1 \"\" \"dsfm ${VERSION}\" \"User Commands\"
.SH NAME
dsfm \\- minimize a sum of submodular functions, and prove the answer
.SH SYNOPSIS
.B dsfm
.IR COMMAND \" [\" ARGUMENTS ]
")
append_help(".SH DESCRIPTION")
string(REGEX MATCH "Subcommands:(\n  [^\n]+)+" listing "${help}")
string(REGEX MATCHALL "\n  [a-z]+" commands "${listing}")
file(APPEND ${OUTPUT} ".SH COMMANDS\n")
foreach(command IN LISTS commands)
  string(STRIP "${command}" command)
  append_help(".SS ${command}" ${command})
endforeach()
