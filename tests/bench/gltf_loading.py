#!/usr/bin/env python3
"""Time the loading of glTF assets beside Blender's importer, and see how it grows.

    make bench-gltf DATA=FOLDER

The folder is as for `make gltf`. To read is to turn the file into a scene that can be edited, which
is all that Blender's importer does. Neither has then decoded an image or built a BVH. To be ready
is to have done all that, and to have rendered one sample of 8x8 pixels. Each time is in seconds,
and is the least of three.
"""

import json
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from options import scrim_parser
from scrim_command import Scrim
from table import markdown_table

HEADINGS = ("asset", "MB", "read", "Blender", "times", "ready", "Cycles", "times ")
WORKER = Path(__file__).with_name("gltf_blender_worker.py")


def write_grids(path: Path, side: int, count: int) -> Path:
    """That many meshes of 2 * side * side triangles, each with a node and a material."""
    x, z = np.meshgrid(*[np.linspace(0, 1, side + 1)] * 2)
    normals = np.broadcast_to([0, 1, 0], (x.size, 3))
    columns = [np.stack([x, 0.05 * np.sin(9 * x) * np.cos(7 * z), z], -1), normals]
    index = np.arange(x.size).reshape(x.shape)
    a, b, c, d = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
    corners = np.stack([a, b, c, a, c, d], -1).astype("<u4")
    blocks = [column.astype("<f4").tobytes() for column in columns] + [corners.tobytes()]
    ends = np.cumsum([len(block) for block in blocks] * count).tolist()
    vectors = {"componentType": 5126, "type": "VEC3", "count": x.size}
    layouts = [vectors, vectors, {"componentType": 5125, "type": "SCALAR", "count": corners.size}]
    primitives = [
        {
            "attributes": {"POSITION": 3 * i, "NORMAL": 3 * i + 1},
            "indices": 3 * i + 2,
            "material": i,
        }
        for i in range(count)
    ]
    asset = {
        "asset": {"version": "2.0"},
        "buffers": [{"uri": f"{path.stem}.bin", "byteLength": ends[-1]}],
        "bufferViews": [
            {"buffer": 0, "byteOffset": start, "byteLength": end - start}
            for start, end in zip([0, *ends], ends, strict=False)
        ],
        "accessors": [layouts[i % 3] | {"bufferView": i} for i in range(3 * count)],
        "materials": [
            {"pbrMetallicRoughness": {"metallicFactor": i / count}} for i in range(count)
        ],
        "meshes": [{"primitives": [primitive]} for primitive in primitives],
        "nodes": [{"mesh": i, "translation": [i % 100, 0, i // 100]} for i in range(count)],
        "scenes": [{"nodes": list(range(count))}],
    }
    path.with_suffix(".bin").write_bytes(b"".join(blocks) * count)
    path.write_text(json.dumps(asset))
    return path


def megabytes_of(asset: Path) -> float:
    named = [] if asset.suffix == ".glb" else [json.loads(asset.read_text())]
    parts = [part for whole in named for part in whole["buffers"] + whole.get("images", [])]
    files = [asset.parent / part["uri"] for part in parts if ":" not in part.get("uri", ":")]
    return sum(file.stat().st_size for file in [asset, *files]) / 1e6


def row_for(asset: Path, program: Path, bpy_python: Path | None) -> dict[str, str]:
    scrim = Scrim(program, asset, 1, ["--res", "8x8"])
    renders = [scrim.render(seed) for seed in range(3)]
    ready = min(render.load_seconds + render.render_seconds for render in renders)
    read = float(subprocess.check_output([program.with_name("scrim_read_cost"), asset]))
    theirs = [np.nan, np.nan]
    if bpy_python:
        printed = subprocess.check_output([bpy_python, WORKER, asset], text=True)
        theirs = [float(word) for word in printed.rpartition("seconds")[2].split()[:2]]
    cells = [asset.stem, f"{megabytes_of(asset):.1f}"]
    for own, other in zip((read, ready), theirs, strict=True):
        cells += [f"{own:.4f}", f"{other:.3f}", f"{other / own:.1f}"]
    return {heading: cell for heading, cell in zip(HEADINGS, cells, strict=True) if cell != "nan"}


def main() -> None:
    parser = scrim_parser(__doc__)
    parser.add_argument("--bpy-python", type=Path, required=True, help="a Python that has bpy")
    parser.add_argument("--data", type=Path, metavar="FOLDER", help="its six largest are timed")
    options = parser.parse_args()
    assets = options.data.glob("gltf/*/*.gl[bt]*") if options.data else []
    largest = sorted(assets, key=megabytes_of, reverse=True)[:6]
    rows = [row_for(asset, options.scrim, options.bpy_python) for asset in largest]
    with TemporaryDirectory(prefix="scrim-gltf-") as folder:
        for name, side, count, is_beside_blender in (
            ("200k_triangles", 316, 1, True),
            ("2m_triangles", 1000, 1, True),
            ("2k_meshes", 4, 2000, True),
            ("20k_meshes", 4, 20000, False),  # Blender takes minutes.
        ):
            asset = write_grids(Path(folder, f"{name}.gltf"), side, count)
            peer = options.bpy_python if is_beside_blender else None
            rows.append(row_for(asset, options.scrim, peer))
    print(markdown_table(HEADINGS, rows))


if __name__ == "__main__":
    main()
