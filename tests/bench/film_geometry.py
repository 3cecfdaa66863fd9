#!/usr/bin/env python3
"""Measure the time and memory of large meshes, forests and clouds, at two sizes each.

tests/bench/film_geometry.py --scrim build/bin/scrim
"""

import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import NDArray

from options import scrim_parser
from render import Render
from scrim_command import Scrim
from table import markdown_table

sys.path.append(str(Path(__file__).resolve().parents[2] / "assets"))
from generator.vdb import write_vdb

HEADINGS = ("what", "count", "seconds to start", "bytes each", "time grows", "memory grows")
CLOUD_HEADINGS = ("cloud", "seconds to render", "MB")
Maker = Callable[[int, Path], str]


def view(integrator: str, side: int) -> str:
    return f"""<integrator type="{integrator}"/><emitter type="constant"/>
<sensor type="perspective"><float name="fov" value="15"/><transform name="to_world">
<lookat origin="0,0,9" target="0,0,0" up="0,1,0"/></transform><film type="hdrfilm">
<integer name="width" value="{side}"/><integer name="height" value="{side}"/></film></sensor>"""


def terrain(count: int) -> tuple[NDArray[np.float32], NDArray[np.int32]]:
    """About `count` triangles over the unit square."""
    side = round((count / 2) ** 0.5) + 1
    y, x = np.mgrid[:side, :side] / side
    points = np.stack([x, y, np.sin(40 * x) * np.cos(31 * y) / 30], axis=-1).reshape(-1, 3)
    index = np.arange(side * side).reshape(side, side)
    a, b, c, d = index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]
    faces = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    return points.astype(np.float32), faces.astype(np.int32)


def write_ply(file: Path, fields: str, rows: NDArray[np.float32], faces: NDArray[np.int32]) -> None:
    header = f"ply\nformat binary_little_endian 1.0\nelement vertex {len(rows)}\n"
    header += "".join(f"property float {field}\n" for field in fields.split())
    header += f"element face {len(faces)}\nproperty list int int vertex_indices\nend_header\n"
    counted = np.insert(faces, 0, 3, axis=1)
    file.write_bytes(header.encode() + rows.tobytes() + counted.tobytes())


def ply_triangles(count: int, folder: Path) -> str:
    write_ply(folder / "mesh.ply", "x y z", *terrain(count))
    return '<shape type="ply"><string name="filename" value="mesh.ply"/></shape>'


def obj_triangles(count: int, folder: Path) -> str:
    points, faces = terrain(count)
    with (folder / "mesh.obj").open("w") as file:
        file.writelines(f"v {x:.6f} {y:.6f} {z:.6f}\n" for x, y, z in points.tolist())
        file.writelines(f"f {a} {b} {c}\n" for a, b, c in (faces + 1).tolist())
    return '<shape type="obj"><string name="filename" value="mesh.obj"/></shape>'


def displaced_triangles(count: int, _: Path) -> str:
    """Each sheet has 2 to the 17th."""
    sheet = """<shape type="rectangle"><integer name="subdivision_level" value="8"/>
<texture type="al_fractal" name="displacement"/>
<transform name="to_world"><translate x="{}"/></transform></shape>"""
    return "".join(sheet.format(2 * index) for index in range(count >> 17))


def trees(count: int, folder: Path) -> str:
    """Each has ten thousand triangles, a turn, a size and a colour."""
    rows = np.random.default_rng(0).random((count, 11), dtype=np.float32)
    rows[:, :2] *= count**0.5
    fields = "x y z scale orient_x orient_y orient_z orient_w tint_r tint_g tint_b"
    write_ply(folder / "points.ply", fields, rows, np.zeros((0, 3), np.int32))
    write_ply(folder / "mesh.ply", "x y z", *terrain(10_082))
    return """<shape type="shapegroup" id="tree"><shape type="ply">
<string name="filename" value="mesh.ply"/><bsdf type="diffuse">
<texture type="mesh_attribute" name="reflectance"><string name="name" value="instance_tint"/>
</texture></bsdf></shape></shape>
<shape type="instances"><string name="filename" value="points.ply"/><ref id="tree"/></shape>"""


def scrim_for(program: Path, folder: Path, body: str, samples: int = 1) -> Scrim:
    (folder / "scene.xml").write_text(f'<scene version="3.0.0">{body}</scene>')
    return Scrim(program, folder / "scene.xml", samples)


def fastest(renders: list[Render]) -> Render:
    return min(renders, key=lambda render: render.load_seconds + render.render_seconds)


def growth(program: Path, make: Maker, count: int) -> dict[str, str]:
    """Bytes are the whole process's at its peak."""
    results = []
    for size in (count // 10, count):
        with TemporaryDirectory(prefix="scrim-geometry-") as folder:
            body = view("direct", 8) + make(size, Path(folder))
            scrim = scrim_for(program, Path(folder), body)
            results.append(fastest([scrim.render(1) for _ in range(3)]))
    small, large = results
    cells = [make.__name__.replace("_", " "), f"{count:,}", f"{large.load_seconds:.2f}"]
    cells += [f"{large.peak_memory_bytes / count:.0f}"]
    cells += [f"{large.load_seconds / small.load_seconds:.1f}x"]
    cells += [f"{large.peak_memory_bytes / small.peak_memory_bytes:.1f}x"]
    return dict(zip(HEADINGS, cells, strict=True))


def cloud(program: Path, name: str, box_side: int) -> dict[str, str]:
    """Two faint voxels stretch the box around a cloud that is 128 across."""
    z, y, x = np.mgrid[-1:1:128j, -1:1:128j, -1:1:128j]
    lumps = 1 - np.sqrt(x * x + y * y + z * z) + np.sin(9 * x) * np.sin(8 * y) * np.sin(7 * z) / 6
    density = np.clip(40 * lumps - 6, 0, 8)
    corner = box_side // 2
    parts = {(-64, -64, -64): density}
    for at in (-corner, corner - 1):
        parts.setdefault((at, at, at), np.full((1, 1, 1), 1e-3))
    body = """<shape type="medium_box"><medium type="heterogeneous" name="interior">
<volume type="gridvolume" name="sigma_t"><string name="filename" value="cloud.vdb"/></volume>
</medium></shape>"""
    with TemporaryDirectory(prefix="scrim-geometry-") as folder:
        write_vdb(Path(folder, "cloud.vdb"), {"density": parts}, voxel_size=1 / 64)
        scrim = scrim_for(program, Path(folder), view("volpath", 256) + body, 64)
        render = fastest([scrim.render(1) for _ in range(3)])
    cells = [name, f"{render.render_seconds:.2f}", f"{render.peak_memory_bytes / 2**20:.0f}"]
    return dict(zip(CLOUD_HEADINGS, cells, strict=True))


def main() -> None:
    program = scrim_parser(__doc__).parse_args().scrim
    cases: list[tuple[Maker, int]] = [
        (ply_triangles, 10_000_000),
        (obj_triangles, 10_000_000),
        (displaced_triangles, 80 << 17),
        (trees, 1_000_000),
    ]
    print(markdown_table(HEADINGS, [growth(program, make, count) for make, count in cases]))
    boxes = {"in a tight box": 128, "in 2% of its box": 472}
    print(markdown_table(CLOUD_HEADINGS, [cloud(program, *box) for box in boxes.items()]))


if __name__ == "__main__":
    main()
