#!/usr/bin/env bash
# Runs the acceptance cases that come with the public data: public_data.sh FOLDER BINARY PREFIX...
# Exit code 77 tells CTest that the data is not here.
set -euo pipefail
if [[ ! -x $1/check-cases ]]; then
  echo "skipped: no public data in $1"
  exit 77
fi
exec "$1/check-cases" "${@:2}"
