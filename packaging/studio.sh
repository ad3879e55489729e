#!/usr/bin/env bash
# Sets up, builds and opens the studio. Arguments go to the program.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/packaging/setup.sh" build window
exec cargo run --release --locked --manifest-path "$root/Cargo.toml" --bin cdmn-studio -- "$@"
