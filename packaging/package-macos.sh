#!/usr/bin/env bash
# Builds a disk image in target/packages. Untested: it has never been run on macOS.
set -euo pipefail
cd "$(dirname "$0")/.."
packaging/setup.sh build
cargo build --workspace --release --locked

program=target/release/cdmn-studio
version=$("$program" --version | cut -d' ' -f2)
app="target/packages/macos/cDMN Studio.app"
rm -rf "$app"
mkdir -p "$app"/Contents/{MacOS,Frameworks,Resources}
cp "$program" "$app/Contents/MacOS"

z3_folder=$(otool -l "$program" | sed -n 's/^ *path \(.*\) (offset.*/\1/p' | head -1)
z3_name=$(otool -L "$program" | awk '/libz3/ {print $1}')
cp "$z3_folder/libz3.dylib" "$app/Contents/Frameworks"
install_name_tool -delete_rpath "$z3_folder" -change "$z3_name" @executable_path/../Frameworks/libz3.dylib \
    "$app/Contents/MacOS/cdmn-studio"
cp -R "$("$program" engines-folder)" "$app/Contents/Frameworks/engines"
sips -s format icns resources/icon.png --out "$app/Contents/Resources/icon.icns"
python3 packaging/licences.py "$app/Contents/Resources/Licences.txt"
sed "s/@version@/$version/" packaging/macos/Info.plist >"$app/Contents/Info.plist"

codesign --force --deep --sign "${CDMN_SIGNING_IDENTITY:--}" "$app"
hdiutil create -ov -volname "cDMN Studio" -srcfolder target/packages/macos "target/packages/cdmn-studio-$version.dmg"
