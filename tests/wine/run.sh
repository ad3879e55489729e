#!/usr/bin/env bash
# Builds the Windows packages, installs them in a fresh Wine prefix, uses them, and uninstalls.
# Screenshots go to target/wine. Usage: run.sh [--built], which takes the packages as they are.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
if [[ -z ${CDMN_WINE_DISPLAY:-} ]]; then
    "$root/packaging/setup.sh" window display windows wine
    [[ ${1:-} == --built ]] || "$root/packaging/package-windows.sh"
    CDMN_WINE_DISPLAY=1 exec xvfb-run -a -s '-screen 0 1440x900x24' "$0"
fi

target=$(cd "$root" && realpath "${CARGO_TARGET_DIR:-target}")
work=$(mktemp -d)
export WINEPREFIX=$work/prefix WINEDEBUG=-all LC_ALL=C.UTF-8
# Windows would load the C++ runtime that we ship, where Wine prefers its own.
export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=;msvcp140,vcruntime140,vcruntime140_1=n,b'
# Wine links the user's folders to these.
export HOME=$work/home
mkdir -p "$HOME" "$target/wine"
user=$WINEPREFIX/drive_c/users/$(id -un)
installed="$user/AppData/Local/Programs/cDMN Studio"
start_entry="$user/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/cDMN Studio.lnk"
plans="$WINEPREFIX/drive_c/Plans d'été"
setup=$(echo "$target"/packages/*-windows-setup.exe)

finish() {
    local code=$?
    ((code == 0)) || screenshot failure
    wineserver -k || true
    rm -rf "$work"
}
trap finish EXIT
trap 'echo "Failed at line $LINENO: $BASH_COMMAND" >&2' ERR
set -E

step() { echo "== $*"; }
studio() { wine "$installed/cdmn-studio.com" "$@"; }
screenshot() { sleep 2 && import -window root "$target/wine/$1.png"; }
keys() { xdotool key --delay 200 "$@" && sleep 1; }
window() { timeout 40 xdotool search --sync --onlyvisible --name "$1" | head -1; }

eventually() {
    for _ in {1..90}; do
        "$@" && return
        sleep 1
    done
    return 1
}

exits_with() {
    local wanted=$1 code=0
    shift
    "$@" >"$work/printed" 2>&1 || code=$?
    ((code == wanted)) || { cat "$work/printed" && return 1; }
}

# Runs a command while the file is open as it would be in Excel.
while_held() {
    coproc holder { wine "$work/hold.exe" "$1"; }
    local input=${holder[1]} process=$!
    read -r _ <&"${holder[0]}"
    "${@:2}"
    exec {input}>&-
    wait "$process"
}

open_window() {
    wine "$installed/cdmn-studio.exe" "${@:2}" >/dev/null 2>&1 &
    program=$!
    xdotool windowmove "$(window "$1")" 0 0
    sleep 3
}

prepare() {
    openbox >/dev/null 2>&1 &
    wineboot --init >/dev/null 2>&1
    wine winecfg -v win10
    wineserver -w
    x86_64-w64-mingw32-gcc -shared "$root/tests/wine/random.c" -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"
    x86_64-w64-mingw32-gcc "$root/tests/wine/hold.c" -o "$work/hold.exe"
    wineserver -p
    # Started here, Wine's own services don't hold on to the output of a later command.
    wineboot >/dev/null 2>&1
    mkdir "$plans"
    cd "$plans"
}

test_installing() {
    step "Installing, and upgrading in place"
    wine "$setup" /S
    echo mine >"$installed/mine.txt"
    wine "$setup" /S
    [[ -f $start_entry && -f $installed/mine.txt && -f $installed/Licences.txt && -f $installed/engines/LICENSE ]]
    wine reg query 'HKCU\Software\Classes\.xlsx\OpenWithProgids' | grep -q cDMNStudio
    x86_64-w64-mingw32-objdump -p "$installed/cdmn-studio.exe" >"$work/headers"
    grep -q 'Subsystem.*Windows GUI' "$work/headers"
}

test_cases() {
    step "The case suites"
    printf '#!/bin/sh\nexec wine "%s" "$@"\n' "$installed/cdmn-studio.com" >"$work/program"
    chmod +x "$work/program"
    local suites=("$root"/tests/cases/{conflicts,dmn,everyday,files,models,ordinary,saving,slips} "$root"/tests/cases/released/*/)
    python3 "$root/tests/cases/run.py" "$work/program" "${suites[@]}" | grep -v '^ok'
}

# The best is only proved in time if the library that is named takes part.
test_engine() {
    local library=$1 example=$2 best=$3 proof=$4
    step "$library on $example"
    studio example "$example" "$example.xlsx"
    WINEDEBUG=-all,+loaddll studio solve "$example.xlsx" --format json --time-limit 60 >"$work/answer" 2>"$work/loaded"
    grep -q "cDMN Studio.*$library.*native" "$work/loaded"
    python3 -c 'import json, sys; it = json.load(sys.stdin); print(it["status"], it["objective"], it["proof"])' \
        <"$work/answer" | grep -x "optimal $best $proof"
}

test_templates() {
    step "Each template is checked in full, and solves"
    for template in staff_roster budget_allocation product_configurator production_schedule delivery_routes \
        production_plan timetable pricing_rules; do
        studio example "$template" "$template.xlsx"
        studio check "$template.xlsx" --format json | python3 -c 'import json, sys; assert not json.load(sys.stdin)["diagnostics"]'
        exits_with 0 studio solve "$template.xlsx" --time-limit 10
    done
}

test_command_line() {
    step "Exit codes, paths, and a file that Excel has open"
    studio example map_coloring "C:\\Plans d'été\\carte à jour.xlsx"
    exits_with 1 studio solve 'carte à jour.xlsx' --set 'color of Belgium=Red' --set 'color of France=Red'
    exits_with 2 wine "$installed/cdmn-studio.exe" solve absent.xlsx
    grep -q 'no such file' "$work/printed"
    exits_with 2 studio convert 'carte à jour.xlsx' 'plan 10:30.xlsx'
    # Wine takes this folder for \\office, so no network is used.
    mkdir -p "$WINEPREFIX/dosdevices/unc/office/plans"
    studio convert 'carte à jour.xlsx' '\\office\plans\map.xlsx'
    studio convert '\\office\plans\map.xlsx' '\\office\plans\map.xlsx'
    exits_with 0 studio solve '\\?\UNC\office\plans\map.xlsx'

    cp 'carte à jour.xlsx' map.xlsx
    while_held map.xlsx exits_with 0 studio solve map.xlsx
    while_held map.xlsx exits_with 2 studio example calculator map.xlsx
    grep -q 'open in Excel' "$work/printed"
    cmp map.xlsx 'carte à jour.xlsx'

    unzip -q "$target"/packages/*-windows.zip -d "$WINEPREFIX/drive_c/portable"
    exits_with 0 wine "$WINEPREFIX"/drive_c/portable/*/cdmn-studio.exe solve production_plan.xlsx
    [[ $(<"$work/printed") != *"could not be loaded"* ]]
}

fail_to_save() {
    keys ctrl+s
    screenshot held
    keys Escape
}

has_kept_work() { compgen -G "$user/AppData/Local/cdmn-studio/recovery/*.json" >/dev/null; }
names() { studio solve map.xlsx | grep "color of $1" >/dev/null; }

test_window() {
    step "The window: solving, saving, and recovering after a kill"
    open_window '^map .*cDMN Studio' map.xlsx
    xdotool type --delay 100 Land
    keys Return F5
    screenshot solved
    keys ctrl+e
    local dialog
    dialog=$(window 'Export a report')
    screenshot dialog
    xprop -id "$dialog" WM_TRANSIENT_FOR | grep -q 'window id'
    keys Return
    eventually test -f 'map report.xlsx'

    while_held map.xlsx fail_to_save
    names Country
    keys ctrl+s
    eventually names Land
    exits_with 2 wine "$setup" /S

    keys Up
    xdotool type --delay 100 State
    keys Return
    eventually has_kept_work
    wine taskkill /f /im cdmn-studio.exe >/dev/null
    wait "$program" || true
    open_window '^cDMN Studio'
    screenshot recovery
    xdotool mousemove --window "$(window '^cDMN Studio')" 480 65 sleep 1 click 1
    window '^map \* .*cDMN Studio' >/dev/null
    keys ctrl+s
    eventually names State
    keys ctrl+q
    wait "$program"
}

test_graphics() {
    step "Without OpenGL, and with no graphics at all"
    # A remote desktop offers no more than this.
    local -x MESA_GL_VERSION_OVERRIDE=1.1 MESA_GLES_VERSION_OVERRIDE=1.1
    open_window '^production_schedule .*cDMN Studio' production_schedule.xlsx
    # Each renderer after the first has a process of its own.
    (($(pgrep --count --full 'cdmn-studio.exe.* production_schedule') > 1))
    keys F5 ctrl+5
    sleep 10
    screenshot no-opengl
    keys ctrl+q
    wait "$program"

    VK_ICD_FILENAMES=none open_window '^cDMN Studio'
    screenshot no-graphics
    keys Return
    exits_with 2 wait "$program"
}

test_uninstalling() {
    step "Uninstalling"
    wine "$installed/Uninstall cDMN Studio.exe" /S
    eventually exits_with 1 wine reg query 'HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\cdmn-studio' >/dev/null
    [[ $(ls -A "$installed") == mine.txt && ! -e $start_entry ]]
    [[ -f map.xlsx && -f $user/AppData/Local/cdmn-studio/settings.json ]]
    exits_with 1 wine reg query 'HKCU\Software\Classes\cDMNStudio.Model'
}

prepare
test_installing
test_engine ortools.dll delivery_routes 404 exact
test_engine highs.dll production_plan 23845 numeric
test_templates
test_command_line
test_window
test_graphics
test_cases
test_uninstalling
echo "All works under $(wine --version 2>/dev/null). Look at the screenshots in $target/wine."
