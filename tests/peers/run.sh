#!/usr/bin/env bash
# Checks the program against other people's tools. Usage: run.sh PROGRAM [FOLDER_OF_DMN_FILES]
set -euo pipefail
program=$(realpath "$1")
folder=$(realpath "${2:-$(dirname "$0")/../models}")
cd "$(dirname "$0")"
../../packaging/setup.sh node
tools=$(../../packaging/python-tools.sh peers SpiffWorkflow==3.2.0 lxml==6.2.1 openpyxl==3.1.5)
modules=${XDG_CACHE_HOME:-$HOME/.cache}/cdmn-studio/node
[[ -d $modules/node_modules/oxlint ]] || npm install --silent --prefix "$modules" dmn-moddle@12.3.0 feelin@8.2.2 oxlint@1.14.0
"$modules/node_modules/.bin/oxlint" --deny-warnings feel.js

export PYTHONDONTWRITEBYTECODE=1 NODE_PATH=$modules/node_modules
"$tools/python" process.py "$program"
"$tools/python" decisions.py "$program" "$folder"
"$tools/python" exports.py "$program" "$folder"
"$tools/python" feel.py "$program" "$folder"
