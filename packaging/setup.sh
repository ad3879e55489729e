#!/usr/bin/env bash
# Installs what is missing, or says what to install. The solver libraries are fetched by the build itself.
# Usage: setup.sh [build] [window] [lint] [python] [node] [benchmark] [package] [display] [windows] [debian-rust] [wine]
set -euo pipefail

missing=()

need_command() { command -v "$1" >/dev/null || missing+=("$2"); }

need_library() {
    local known
    known=$(PATH="$PATH:/sbin:/usr/sbin" ldconfig -p 2>/dev/null || true)
    [[ $known == *"$1"* ]] || missing+=("$2")
}

fail() {
    printf 'cDMN Studio: %s\n' "$@" >&2
    exit 1
}

need_rust() {
    local wanted have
    wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$(dirname "$0")/../Cargo.toml")
    command -v cargo >/dev/null || fail "Rust $wanted or later is needed. Install it with rustup, then run this again."
    have=$(rustc --version | cut -d' ' -f2)
    [[ $(printf '%s\n' "$wanted" "$have" | sort -V | head -1) == "$wanted" ]] ||
        fail "Rust $wanted or later is needed, and this is $have. Run: rustup update"
}

for part in "$@"; do
    case $part in
    build)
        need_rust
        need_command c++ g++
        [[ -n ${CDMN_Z3_DIR:-} ]] || python3 -m pip --version >/dev/null 2>&1 || missing+=(python3-pip)
        ;;
    window)
        [[ $(uname) == Linux ]] || continue
        need_library libGL.so.1 libgl1
        need_library libEGL.so.1 libegl1
        need_library libGLX_mesa.so.0 libgl1-mesa-dri
        need_library libX11-xcb.so.1 libx11-xcb1
        need_library libxkbcommon-x11.so.0 libxkbcommon-x11-0
        need_library libXcursor.so.1 libxcursor1
        need_library libXi.so.6 libxi6
        need_library libXrandr.so.2 libxrandr2
        need_library libfontconfig.so.1 libfontconfig1
        need_command zenity zenity
        ;;
    lint) need_command shellcheck shellcheck ;;
    python) python3 -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv) ;;
    benchmark) [[ -x /usr/bin/time ]] || missing+=(time) ;;
    node) need_command npm npm ;;
    package)
        need_command patchelf patchelf
        need_command objdump binutils
        need_command dpkg-deb dpkg
        ;;
    display)
        need_command xvfb-run xvfb
        need_command xauth xauth
        need_command xdotool xdotool
        ;;
    windows)
        need_command x86_64-w64-mingw32-gcc gcc-mingw-w64-x86-64-posix
        need_command makensis nsis
        need_command zip zip
        ;;
    debian-rust) [[ -x /usr/bin/cargo && -d /usr/lib/rustlib/src/rust ]] || missing+=(rustc-web cargo-web rust-web-src) ;;
    wine)
        command -v wine >/dev/null || missing+=(wine wine64)
        need_library libvulkan.so.1 libvulkan1
        need_library libvulkan_lvp.so mesa-vulkan-drivers
        need_command import imagemagick
        need_command openbox openbox
        need_command pgrep procps
        need_command unzip unzip
        need_command xprop x11-utils
        ;;
    *) fail "setup.sh doesn't know \"$part\"." ;;
    esac
done

((${#missing[@]})) || exit 0

advice="Install these (named as in Debian and Ubuntu), then run this again: ${missing[*]}"
command -v apt-get >/dev/null || fail "$advice"
as_root=(env DEBIAN_FRONTEND=noninteractive)
if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "$advice"
    as_root=(sudo "${as_root[@]}")
fi
echo "Installing ${missing[*]}"
"${as_root[@]}" apt-get update -qq || true
"${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" || fail "$advice"
