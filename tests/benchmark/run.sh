#!/usr/bin/env bash
# Runs the whole benchmark: the solver beside its peers, then the window.
# Usage: run.sh CASES_FOLDER   (the folder that holds scale/, models/ and build.py)
set -euo pipefail
cases=$(cd "${1:?name the folder of cases}" && pwd)
cd "$(dirname "$0")/../.."
python=$(packaging/python-tools.sh benchmark cdmn==2.1.2 idp-engine==0.12.1 ortools openpyxl)/python
packaging/setup.sh build benchmark
cargo build --release --locked
"$python" tests/benchmark/solvers.py "${CARGO_TARGET_DIR:-target}/release/cdmn-studio" "$cases"
echo
"$python" tests/benchmark/gallery.py "${CARGO_TARGET_DIR:-target}/release/cdmn-studio"
echo
cargo bench --quiet --locked --bench window
