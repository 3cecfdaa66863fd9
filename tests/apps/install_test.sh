#!/bin/sh
# An install needs nothing but its own folder. usage: install_test.sh CMAKE BUILD_FOLDER LINK_FLAGS
set -eu
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
"$1" --install "$2" --prefix "$folder/first" > /dev/null
cd "$folder"
mv first "moved away"
prefix="$folder/moved away"
PATH="$prefix/bin:$PATH"

scrim lookdev --spp 1 --res 32x32 -o sheet.jpg
test -s sheet.jpg

completions() {
    bash -c '. "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _scrim scrim; echo "${COMPREPLY[*]}"' \
        "$prefix/share/bash-completion/completions/scrim" scrim "$@"
}
test "$(completions re)" = "render reference"
test "$(completions render --res)" = "--res --resume"

"$1" -S "$prefix/share/doc/scrim/docs/library" -B example -DCMAKE_PREFIX_PATH="$prefix" \
    -DCMAKE_EXE_LINKER_FLAGS="${3-}" > /dev/null
"$1" --build example --parallel 2 > /dev/null
echo '<scene version="3.0.0"><integrator type="path"/><sensor type="perspective"/>
    <emitter type="constant"><rgb name="radiance" value="0.5"/></emitter></scene>' > sky.xml
test "$(example/example sky.xml)" = "64x48, first red 0.5"

example/edit > said
grep -qx "before and after: different" said
grep -qx "edited and fresh: same" said
test -s pyramid.png
# With $SCRIM_OIDN set, the denoiser must have run.
test -z "${SCRIM_OIDN-}" || grep -qx "wrote pyramid.png, denoised" said
