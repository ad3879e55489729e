#!/usr/bin/env bash
# Installs Python packages once into a per-user environment, and prints the folder of its programs.
# Usage: python-tools.sh NAME PACKAGE...
set -euo pipefail
folder=${XDG_CACHE_HOME:-$HOME/.cache}/cdmn-studio/$1
shift
if [[ $(cat "$folder/packages" 2>/dev/null) != "$*" ]]; then
    "$(dirname "$0")/setup.sh" python >&2
    python3 -m venv --clear "$folder"
    "$folder/bin/pip" install --quiet "$@" >&2
    echo "$*" >"$folder/packages"
fi
echo "$folder/bin"
