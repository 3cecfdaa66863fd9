#!/usr/bin/env python3
"""Measure how load time and memory grow with ten times the shape or instance elements.

tests/bench/loading.py --scrim build/bin/scrim
"""

from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from options import scrim_parser
from scrim_command import Scrim
from table import markdown_table

HEADINGS = ("what", "count", "seconds", "MB", "time grows", "memory grows")
VIEW = """<integrator type="direct"/><emitter type="constant"/><sensor type="perspective">
<film type="hdrfilm"><integer name="width" value="8"/>
<integer name="height" value="8"/></film></sensor>"""


def place(index: int) -> str:
    step = f'<translate x="{index % 100 * 3}" y="{index // 100 * 3}" z="9"/>'
    return f'<transform name="to_world">{step}</transform>'


def shapes(count: int) -> str:
    return "".join(
        f'<shape type="cube">{place(i)}<bsdf type="diffuse"/></shape>' for i in range(count)
    )


def instances(count: int) -> str:
    group = '<shape type="shapegroup" id="g"><shape type="cube"/></shape>'
    copies = (f'<shape type="instance">{place(i)}<ref id="g"/></shape>' for i in range(count))
    return group + "".join(copies)


def write_scene(folder: Path, make: Callable[[int], str], count: int) -> Path:
    folder.mkdir()
    scene = folder / "scene.xml"
    scene.write_text(f'<scene version="3.0.0">{VIEW}{make(count)}</scene>')
    return scene


def measure(
    program: Path, make: Callable[[int], str], counts: list[int]
) -> list[tuple[float, float]]:
    """The sizes take turns, so that a slow spell of the machine falls on both."""
    with TemporaryDirectory(prefix="scrim-loading-") as folder:
        scenes = [write_scene(Path(folder, str(count)), make, count) for count in counts]
        turns = [[Scrim(program, scene, 1).render(1) for scene in scenes] for _ in range(7)]
    return [
        (median(r.load_seconds for r in renders), renders[0].peak_memory_bytes / 2**20)
        for renders in zip(*turns, strict=True)
    ]


def main() -> None:
    program = scrim_parser(__doc__).parse_args().scrim
    rows = []
    count = 10_000
    for make in (shapes, instances):
        (time, memory), (later, more) = measure(program, make, [count, 10 * count])
        cells = [make.__name__, f"{10 * count:,}", f"{later:.2f}", f"{more:.0f}"]
        cells += [f"{later / time:.1f}x", f"{more / memory:.1f}x"]
        rows.append(dict(zip(HEADINGS, cells, strict=True)))
    print(markdown_table(HEADINGS, rows))


if __name__ == "__main__":
    main()
