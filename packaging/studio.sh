#!/usr/bin/env bash
# Sets up, builds and opens the studio. Arguments go to the program.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/packaging/setup.sh" build window
if [[ ! -x ${CARGO_TARGET_DIR:-$root/target}/release/cdmn-studio ]]; then
    echo "The first start builds the program. That takes about 10 minutes on 2 cores, and later starts take a second." >&2
fi
exec cargo run --release --locked --manifest-path "$root/Cargo.toml" --bin cdmn-studio -- "$@"
