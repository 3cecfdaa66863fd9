#!/bin/sh
# Renders the pictures of the manual: those named, or else all of them.
set -eu

[ $# -ge 1 ] || { echo "usage: $0 SCRIM [NAME...]" >&2; exit 2; }
scrim=$1
shift
assets=$(dirname "$0")
images=$assets/../docs/images
[ $# -ge 1 ] || set -- $(basename -s .xml "$assets"/materials/*.xml) ice_in_a_drink bottle prelit grid dust leaf \
    displacement forest fire hair patterns motion kulla_conty looks prism top pendulums demo lookdev relight

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

# Scrim's own JPEGs are nearly lossless, and too large for a manual.
picture() {
    target=$1
    shift
    "$scrim" render "$@" --strict --clamp 4 -o "$scratch/picture.png"
    oiiotool "$scratch/picture.png" --ch R,G,B --compression jpeg:90 -o "$target"
}

for name in "$@"; do
    case $name in
        ice_in_a_drink)
            picture "$images/$name.jpg" "$assets/examples/$name.xml" --res 280x280 --spp 512
            continue ;;
        bottle)
            "$scrim" render "$assets/examples/bottle/scene.xml" --res 600x540 --spp 1024 --strict --clamp 16 -o "$scratch/bottle.exr"
            for color in 0.62,0.56,0.48 0.1,0.25,0.27; do
                oiiotool "$scratch/bottle.exr" --ch R,G,B,A --dup --mulc 0 --addc $color,1 --over --ch R,G,B \
                    --colorconvert linear sRGB -o "$scratch/over_$color.exr"
            done
            oiiotool "$scratch"/over_0.6*.exr "$scratch"/over_0.1*.exr --mosaic 2x1 --compression jpeg:90 -o "$images/$name.jpg"
            continue ;;
        grid | dust | leaf)
            picture "$images/three_lobe_$name.jpg" "$assets/examples/three_lobe/$name.xml"
            continue ;;
        looks | prism)
            picture "$images/openpbr_$name.jpg" "$assets/examples/openpbr/$name.xml" --spp 512
            continue ;;
        pendulums)
            picture "$images/$name.jpg" "$assets/examples/$name.usda" --res 640x360 --spp 1024
            continue ;;
        top)
            picture "$images/$name.jpg" "$assets/examples/top.glb" --res 640x480 --spp 256
            continue ;;
        demo)
            picture "$images/$name.jpg" "$assets/scenes/demo/scene.xml" --spp 256
            continue ;;
        forest | fire)
            picture "$images/$name.jpg" "$assets/examples/$name/scene.xml"
            continue ;;
        displacement | hair | patterns | motion | kulla_conty)
            picture "$images/$name.jpg" "$assets/examples/$name.xml"
            continue ;;
        lookdev)
            "$scrim" lookdev "$assets"/examples/golds/*.xml --wedge roughness=0:1:5 --res 200x150 --clamp 4 -o "$scratch/sheet.png"
            oiiotool "$scratch/sheet.png" --compression jpeg:90 -o "$images/$name.jpg"
            continue ;;
        relight)
            "$scrim" render "$assets/scenes/demo/scene.xml" --res 640x320 --spp 128 --clamp 4 --aov light_groups -o "$scratch/shot.exr"
            (program=$(realpath "$scrim") && cd "$scratch" && "$program" comp shot.exr --gain key=0.5 --gain rim=3 -o shot.html)
            # Chromium's sandbox does not start for root, and the page is our own.
            chromium --headless --no-sandbox --window-size=1100,620 --virtual-time-budget=9000000 \
                --screenshot="$scratch/page.png" "file://$scratch/shot.html" 2> /dev/null
            oiiotool "$scratch/page.png" --ch R,G,B --compression jpeg:88 -o "$images/$name.jpg"
            continue ;;
        prelit)
            "$assets/examples/prelit/pictures.sh" "$scrim"
            continue ;;
        glass | ice | skin) samples=512 ;;
        *) samples=256 ;;
    esac
    picture "$images/materials/$name.jpg" "$assets/ball/scene.xml" \
        -D material="$name" -D resolution=280 -D spp=$samples
done
