#!/usr/bin/env bash
# Sets up and runs the tests. Arguments go to `cargo test`.
set -euo pipefail
cd "$(dirname "$0")/.."
packaging/setup.sh build python
exec cargo test --workspace --locked "$@"
