#!/usr/bin/env bash
# Builds a .deb and a relocatable .tar.gz in target/packages. Both carry the solver libraries.
set -euo pipefail
cd "$(dirname "$0")/.."
packaging/setup.sh build package
cargo build --workspace --release --locked

target=${CARGO_TARGET_DIR:-target}
program=$target/release/cdmn-studio
version=$("$program" --version | cut -d' ' -f2)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
umask 022

prefix=$work/deb/usr
share=$prefix/share
install -D --strip "$program" "$prefix/bin/cdmn-studio"
read -r z3_name _ z3_path _ < <(ldd "$program" | grep libz3)
install -D -m 644 "$z3_path" "$prefix/lib/cdmn-studio/$z3_name"
engines=$prefix/lib/cdmn-studio/engines
cp -R "$("$program" engines-folder)" "$engines"
# As released, this one would also look in the current folder for what it needs.
patchelf --remove-rpath "$engines"/ortools/.libs/libhighs.*
patchelf --set-rpath "\$ORIGIN/../lib/cdmn-studio" "$prefix/bin/cdmn-studio"

mkdir "$work/manuals"
"$program" manuals "$work/manuals" >/dev/null
gzip -9n "$work"/manuals/*.1
install -D -m 644 -t "$share/man/man1" "$work"/manuals/*.1.gz
install -D -m 644 "$work/manuals/cdmn-studio.bash" "$share/bash-completion/completions/cdmn-studio"
install -D -m 644 -t "$share/zsh/vendor-completions" "$work/manuals/_cdmn-studio"
install -D -m 644 -t "$share/fish/vendor_completions.d" "$work/manuals/cdmn-studio.fish"
install -D -m 644 -t "$share/applications" packaging/linux/cdmn-studio.desktop
install -D -m 644 -t "$share/mime/packages" packaging/linux/cdmn-studio.xml
install -D -m 644 resources/icon.svg "$share/icons/hicolor/scalable/apps/cdmn-studio.svg"
install -D -m 644 resources/icon.png "$share/icons/hicolor/256x256/apps/cdmn-studio.png"
install -D -m 644 -t "$share/doc/cdmn-studio" docs/* resources/process/*
python3 packaging/licences.py "$share/doc/cdmn-studio/copyright"

mkdir -p "$target/packages" "$work/deb/DEBIAN"
name=cdmn-studio-$version-linux-$(uname -m)
tar -C "$work/deb" --owner=0 --group=0 --transform "s,^usr,$name," -czf "$target/packages/$name.tar.gz" usr

glibc=$(objdump -T "$prefix/bin/cdmn-studio" "$z3_path" "$engines"/ortools/.libs/* | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -1)
sed -e "s/@version@/$version/; s/@architecture@/$(dpkg --print-architecture)/" \
    -e "s/@size@/$(du -sk "$prefix" | cut -f1)/; s/@glibc@/${glibc#GLIBC_}/" \
    packaging/linux/control >"$work/deb/DEBIAN/control"
dpkg-deb --root-owner-group -Zgzip --build "$work/deb" "$target/packages" >/dev/null
ls "$target"/packages/*.{deb,tar.gz}
