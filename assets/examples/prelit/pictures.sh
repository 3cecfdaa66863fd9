#!/bin/sh
# Photographs the set, and makes the panels of docs/prelit.md.
set -eu

[ $# -eq 1 ] || { echo "usage: $0 SCRIM" >&2; exit 2; }
scrim=$1
here=$(dirname "$0")
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

"$scrim" render "$here/set.xml" --strict --spp 256 -o "$scratch/plate.png"
oiiotool "$scratch/plate.png" --compression jpeg:92 -o "$here/plate.jpg"

shot=$scratch/shot.exr
"$scrim" render "$here/scene.xml" --strict --res 384x216 --spp 1024 --clamp 8 --aov prelit,shading,albedo -o "$shot"
"$scrim" render "$here/scene.xml" --strict --res 384x216 -D cg=no_cg --aov N -o "$scratch/bare.exr"
layer() { echo "--ch R=$1.R,G=$1.G,B=$1.B"; }
oiiotool "$shot" $(layer plate) \
    "$scratch/bare.exr" --ch R=N.x,G=N.y,B=N.z --mulc 0.3 --addc 0.32 \
    "$shot" $(layer albedo) \
    "$shot" --ch R,G,B \
    "$shot" $(layer indirect_diffuse) --mulc 3 \
    "$shot" $(layer multiplier) --mulc 0.4 \
    --mosaic:pad=4 3x2 --colorconvert linear sRGB --compression jpeg:88 -o "$here/../../../docs/images/prelit.jpg"
