#!/usr/bin/env bash
# Unpacks each package outside the checkout, and checks that it loads its own solvers, solves a model and opens its window.
set -euo pipefail
cd "$(dirname "$0")/.."
packaging/setup.sh window display
packages=$(realpath "${CARGO_TARGET_DIR:-target}/packages")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir archive
tar -xzf "$packages"/*.tar.gz -C archive --strip-components 1
dpkg-deb --extract "$packages"/*.deb deb

for program in "$work"/{archive,deb/usr}/bin/cdmn-studio; do
    [[ $(ldd "$program" | grep libz3) == *"$work"* ]]
    env -i "$program" example staff_roster roster.xlsx
    env -i "$program" test roster.xlsx
    [[ $("$program" engines-folder) == "$work"* ]]
    env -i "$program" example calculator calculator.xlsx
    loaded=$(env -i LD_DEBUG=files "$program" solve calculator.xlsx 2>&1)
    grep -q "calling init: $work.*libortools" <<<"$loaded"
    HOME=$work XDG_DATA_HOME=$work xvfb-run -a bash -s "$program" <<'SCRIPT'
"$1" roster.xlsx &
trap 'kill $!' EXIT
timeout 30 xdotool search --sync --name 'roster.*cDMN Studio' >/dev/null
SCRIPT
    echo "${program#"$work"/} works."
done
