# shellcheck shell=bash
# Completes commands, options and choices from the program's own help, and otherwise file names.
_dsfm() {
  local program=$1 word=$2 previous=$3 help choices
  if ((COMP_CWORD == 1)); then
    choices="--help --version $("$program" --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]*\) .*/\1/p')"
  else
    help=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | grep '^  -')
    if [[ $word == -* ]]; then
      choices=$(awk '{print $1}' <<<"$help" | tr , ' ')
    else
      choices=$(awk -v option="$previous" 'index("," $1 ",", "," option ",") && $2 ~ /\|/ {print $2}' <<<"$help" | tr '|' ' ')
    fi
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _dsfm dsfm
