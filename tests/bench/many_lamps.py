#!/usr/bin/env python3
"""Write a hall with 1,000 small lamps, for `bench.py --scenes FOLDER`.

tests/bench/many_lamps.py FOLDER
"""

import random
import sys
from pathlib import Path

HALL = """<integrator type="path"><integer name="max_depth" value="6"/></integrator>
<sensor type="perspective"><float name="fov" value="60"/>
<transform name="to_world"><lookat origin="-13, 2.2, 13" target="0, 0, 0" up="0, 1, 0"/></transform>
</sensor>
<bsdf type="twosided" id="paint"><bsdf type="diffuse"/></bsdf>"""


def box(centre: str, half: str) -> str:
    steps = f'<scale value="{half}"/><translate value="{centre}"/>'
    placed = f'<transform name="to_world">{steps}</transform>'
    return f'<shape type="cube">{placed}<ref id="paint"/></shape>'


def lamp(rng: random.Random) -> str:
    centre = f"{rng.uniform(-14, 14):.3f}, {rng.uniform(0.3, 3.5):.3f}, {rng.uniform(-14, 14):.3f}"
    radiance = ", ".join(f"{rng.uniform(20, 120):.1f}" for _ in range(3))
    return (
        f'<shape type="sphere"><point name="center" value="{centre}"/>'
        '<float name="radius" value="0.02"/>'
        f'<emitter type="area"><rgb name="radiance" value="{radiance}"/></emitter></shape>'
    )


def main() -> None:
    rng = random.Random(1)
    posts = [box(f"{x}, 2, {z}", "0.3, 2, 0.3") for x in (-9, -3, 3, 9) for z in (-8, -2, 4, 10)]
    parts = [HALL, box("0, 2, 0", "15, 2, 15"), *posts, *(lamp(rng) for _ in range(1000))]
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    body = "\n".join(parts)
    (folder / "many-lamps.xml").write_text(f'<scene version="3.0.0">\n{body}\n</scene>\n')


if __name__ == "__main__":
    main()
