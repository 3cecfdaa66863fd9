#!/bin/sh
# An install needs nothing but its own folder. usage: install_test.sh CMAKE BUILD_FOLDER
set -eu
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
"$1" --install "$2" --prefix "$folder/first" > /dev/null
cd "$folder"
mv first "moved away"
"moved away/bin/scrim" lookdev --spp 1 --res 32x32 -o sheet.png
test -s sheet.png
