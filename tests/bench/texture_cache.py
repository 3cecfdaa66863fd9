#!/usr/bin/env python3
"""Measure the memory of a render whose textures are ten times the size of the cache.

tests/bench/texture_cache.py --scrim build/bin/scrim
"""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from options import scrim_parser
from scrim_command import Scrim
from table import markdown_table

CAP, TILES, SIDE = 48, 10, 2048  # A tile of float RGB is 48 MB.
HEADINGS = ("textures", "cache, MB", "peak MB", "seconds")

# The pixels are as fine as the texels, so the whole of every tile is read.
SCENE = f"""<scene version="3.0.0">
    <integrator type="direct"/>
    <sensor type="orthographic">
        <transform name="to_world"><lookat origin="0,0,1" target="0,0,0" up="0,1,0"/></transform>
        <film type="hdrfilm">
            <integer name="width" value="{SIDE}"/><integer name="height" value="{SIDE}"/>
        </film>
    </sensor>
    <emitter type="constant"/>
    <shape type="rectangle"><bsdf type="diffuse">{{}}</bsdf></shape>
</scene>"""


def blend_of(tiles: list[str], name: str) -> str:
    if len(tiles) == 1:
        file = f'<string name="filename" value="{tiles[0]}"/>'
        return f'<texture type="bitmap" name="{name}">{file}</texture>'
    inputs = blend_of(tiles[:1], "input1") + blend_of(tiles[1:], "input2")
    return f'<texture type="al_combine_color" name="{name}">{inputs}</texture>'


def main() -> None:
    program = scrim_parser(__doc__).parse_args().scrim
    with TemporaryDirectory(prefix="scrim-textures-") as name:
        folder = Path(name)
        for tile, side in (("tiny", 64), ("0", SIDE)):
            noise = ["--pattern", "noise:type=uniform:min=0.9:max=1", f"{side}x{side}", "3"]
            output = ["-d", "float", "--compression", "none", "-otex", f"{tile}.tx"]
            subprocess.run(["oiiotool", *noise, *output], cwd=folder, check=True)
        tiles = [f"{index}.tx" for index in range(TILES)]
        for tile in tiles[1:]:
            (folder / tile).hardlink_to(folder / tiles[0])

        rows = []
        for files, cap in ((["tiny.tx"], CAP), (tiles, CAP), (tiles, 100 * CAP)):
            (folder / "scene.xml").write_text(SCENE.format(blend_of(files, "reflectance")))
            render = Scrim(program, folder / "scene.xml", 1, ["--texture-cache", str(cap)]).render(
                1
            )
            size = f"{CAP * TILES} MB" if files == tiles else "one tiny"
            peak = f"{render.peak_memory_bytes / 2**20:.0f}"
            cells = [size, str(cap), peak, f"{render.render_seconds:.1f}"]
            rows.append(dict(zip(HEADINGS, cells, strict=True)))
    print(markdown_table(HEADINGS, rows))


if __name__ == "__main__":
    main()
