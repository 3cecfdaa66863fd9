#!/bin/bash
# Runs every command that the manual shows, and follows its links. usage: run.sh SOURCE BUILD
set -eu
source=$1 build=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The files that the manual takes for granted.
furnish() {
    cp -r "$source"/tests/manual/files/* .
    ln -s "$source/assets" assets
    ln -s "$build" build
    mkdir scenes
    for name in shot.xml scenes/one.xml; do cp scene.xml $name; done
    cp assets/examples/golds/kulla_conty.xml a.xml
    cp assets/examples/golds/three_lobe.xml b.xml
    cp assets/materials/gold.xml .
    cp assets/materials/plastic.xml skin.xml
    cp assets/examples/samples/pyramid.obj head.obj
    cp assets/lookdev/overcast.exr sky.exr
    for name in model.glb newer.glb; do cp assets/examples/top.glb $name; done
    sed -n '/^<scene/,/^<\/scene>/p' "$source/docs/first_render.md" > first.xml
}

# The real program, with less to do.
scrim() {
    local words=() last=
    for word in "$@"; do
        case "$last $word" in
            "--time "*) word=0.2 ;;
            "--res "*) word=32x18 ;;
            "--frames "*) word=1001-1003 ;;
            "--turntable "*) word=2 ;;
            *" resolution="*) word=resolution=16 ;;
        esac
        words+=("$word") last=$word
    done
    case "$*" in
        *.usd*) return ;;  # These need Python, so tests/python runs them.
        lookdev*) words+=(--res 16x12 --spp 1) ;;
        "render assets/examples/"* | "render model.glb"*) words+=(--res 64x36 --spp 4) ;;
    esac
    "$build/bin/scrim" "${words[@]}"
}

# These build or measure for minutes, so it is only checked that they have a recipe.
make() { command make --dry-run -C "$source" "$@" > /dev/null; }

# These too are for tests/python.
for program in pip pytest python python3; do eval "$program() { :; }"; done

commands_of() { sed -n -E '/^```sh$/,/^```$/{/^```/!p}; s/^(- run| +script): //p' "$1"; }

links_of() { grep -oE '\]\([^):]+\)' "$1" | tr -d '()]' || true; }

has_heading() { sed -n -E 's/^#+ //p' "$1" | tr 'A-Z ' 'a-z-' | tr -d '`,.:<>' | grep -qx -- "$2"; }

# Slurm itself is tried in tests/farm.
mkdir "$scratch/bin"
for program in sbatch scontrol; do
    printf '#!/bin/sh\necho 1\n' > "$scratch/bin/$program"
    chmod +x "$scratch/bin/$program"
done
PATH=$scratch/bin:$PATH

for page in "$source/README.md" "$source"/docs/*.md; do
    echo "$page"
    cd "$(mktemp -d -p "$scratch")"
    furnish
    (HOME=$PWD; eval "$(commands_of "$page")")

    cd "$(dirname "$page")"
    for link in $(links_of "$page"); do
        file=${link%%#*}
        [ -e "${file:=$page}" ] && { [[ $link != *#* ]] || has_heading "$file" "${link#*#}"; } ||
            { echo "$link leads nowhere"; exit 1; }
    done
done
