#!/usr/bin/env bash
# On Linux, builds an installer and a portable .zip for Windows in target/packages.
set -euo pipefail
cd "$(dirname "$0")/.."
packaging/setup.sh build windows

triple=x86_64-pc-windows-gnu
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if [[ -d $(rustc --print target-libdir --target $triple) ]]; then
    build=(cargo build)
elif grep -qs '^VERSION_CODENAME=bookworm' /etc/os-release; then
    # Debian's compiler comes with the source of its standard library, and can build that for Windows.
    packaging/setup.sh debian-rust
    build=(env RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo build "-Zbuild-std=std,panic_unwind")
else
    rustup target add $triple
    build=(cargo build)
fi
# Z3's DLL brings its own C++ library.
CXXSTDLIB='' "${build[@]}" --release --locked --package cdmn-studio --features console --target $triple \
    --target-dir "$target/windows" --message-format json-render-diagnostics >"$work/messages"
built=$target/windows/$triple/release
engines=$(grep -oP '"CDMN_ENGINES_FOLDER","\K[^"]+' "$work/messages")
version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)

name=cdmn-studio-$version-windows
files=$work/$name
mkdir -p "$files"/{engines,manual} "$target/packages"
x86_64-w64-mingw32-strip "$built/cdmn-studio.exe" -o "$files/cdmn-studio.exe"
x86_64-w64-mingw32-strip "$built/console.exe" -o "$files/cdmn-studio.com"
cp "$built"/*.dll "$files"
cp -R "$engines"/* "$files/engines"
cp docs/* resources/process/* "$files/manual"
cp /usr/share/doc/mingw-w64-common/copyright "$files/MinGW-w64.txt"
python3 packaging/licences.py "$files/Licences.txt" $triple

rm -f "$target/packages/$name.zip"
(cd "$work" && zip -qr "$target/packages/$name.zip" "$name")

find "$files" -mindepth 1 -depth -type d -printf "RMDir \"\$INSTDIR/%P\"\n" -o -printf "Delete \"\$INSTDIR/%P\"\n" |
    tr / '\134' >"$work/removals.nsh"
makensis -V2 -WX "-DVERSION=$version" "-DFILES=$files" "-DREMOVALS=$work/removals.nsh" "-DICON=$PWD/resources/icon.ico" \
    "-DOUT=$target/packages/$name-setup.exe" packaging/windows/installer.nsi
ls "$target/packages/$name"*
