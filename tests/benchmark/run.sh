#!/usr/bin/env bash
# Runs the benchmark, or the parts of it that are named.
# Usage: run.sh [scale] [gallery] [planning] [public] [everyday] [window]
set -euo pipefail
cd "$(dirname "$0")/../.."
all_parts=(scale gallery planning public everyday window)
(($#)) || set -- "${all_parts[@]}"
for part; do
    if [[ " ${all_parts[*]} " != *" $part "* ]]; then
        echo "There is no part '$part'. The parts are: ${all_parts[*]}" >&2
        exit 2
    fi
done

program=${CARGO_TARGET_DIR:-target}/release/cdmn-studio
public_runner=../shared/planning/run.py

with_peers() {
    local tools
    # cdmn decides the version of openpyxl.
    tools=$(packaging/python-tools.sh benchmark \
        cdmn==2.1.2 idp-engine==0.12.1 ortools==9.15.6755 highspy==1.16.1 openpyxl) || exit
    "$tools/python" "$@"
}

run_part() {
    case $1 in
    scale | gallery | planning) with_peers "tests/benchmark/$1.py" "$program" ;;
    public | everyday)
        if [[ ! -f $public_runner ]]; then
            echo "Skipped: the public instances are not part of this repository, and $public_runner is absent."
        elif [[ $1 == public ]]; then
            with_peers "$public_runner" "$program" --peer
        else
            with_peers tests/benchmark/everyday.py "$program"
        fi
        ;;
    window) cargo bench --quiet --locked --bench window ;;
    esac
}

packaging/setup.sh build benchmark
cargo build --release --locked
# A wrong answer in one part should not cost the figures of the others.
status=0
for part; do
    printf '\n## %s\n\n' "$part"
    run_part "$part" || status=1
done
exit "$status"
