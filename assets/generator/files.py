"""Saving meshes and images."""

from collections.abc import Sequence
from pathlib import Path

import mitsuba as mi
import numpy as np

from generator.geometry import Array, Chart, unit


def write_ply(
    file: Path, grid: Array, wrap: tuple[bool, bool] = (False, True), charts: Sequence[Chart] = ()
) -> None:
    """Save a grid of points as a smooth mesh. `wrap` says which of its two axes are loops.

    `charts` give it uvs. A row that two of them share is a seam, and is saved twice.
    """
    columns = np.concatenate([grid, _normals(grid, wrap)], axis=-1)
    fields = ["x", "y", "z", "nx", "ny", "nz", *(["u", "v"] if charts else [])]
    parts = [np.concatenate([columns[rows], uvs], axis=-1) for rows, uvs in charts] or [columns]
    vertices = np.concatenate(parts).reshape(-1, len(fields)).astype("<f4")

    index = np.arange(len(vertices)).reshape(-1, grid.shape[1])
    for axis in np.flatnonzero(wrap):
        index = np.concatenate([index, index.take([0], axis)], axis)
    a, b, c, d = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
    triangles = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    corners = vertices[triangles, :3]
    has_no_area = (corners == np.roll(corners, 1, axis=1)).all(axis=-1).any(axis=-1)
    face = [("n", "u1"), ("corners", "<u2", 3)]
    faces = np.array([(3, row) for row in triangles[~has_no_area]], dtype=face)

    header = [
        "ply",
        "format binary_little_endian 1.0",
        f"element vertex {len(vertices)}",
        *(f"property float {field}" for field in fields),
        f"element face {len(faces)}",
        "property list uchar ushort vertex_indices",
        "end_header\n",
    ]
    file.write_bytes("\n".join(header).encode() + vertices.tobytes() + faces.tobytes())


def write_points(file: Path, fields: dict[str, Array], triangles: bool = False) -> None:
    """Save a PLY file of points. With `triangles`, each three of them make a face."""
    rows = np.stack(list(fields.values()), axis=-1).astype("<f4")
    corners = np.arange(len(rows) if triangles else 0).reshape(-1, 3)
    header = [
        "ply",
        "format binary_little_endian 1.0",
        f"element vertex {len(rows)}",
        *(f"property float {field}" for field in fields),
        f"element face {len(corners)}",
        "property list ushort ushort vertex_indices",
        "end_header\n",
    ]
    faces = np.insert(corners, 0, 3, axis=1).astype("<u2")
    file.write_bytes("\n".join(header).encode() + rows.tobytes() + faces.tobytes())


def write_exr(file: Path, image: Array) -> None:
    """Mark it as Scrim's own, so that it stays Rec. 709 whatever a colour config's rules say."""
    bitmap = mi.Bitmap(image.astype(np.float16))
    bitmap.metadata()["software"] = "Scrim"
    bitmap.write(str(file))


def write_png(file: Path, image: Array) -> None:
    """Save values from 0 to 1 as they are, for a texture that is read `raw`."""
    mi.Bitmap(np.round(255 * image).astype(np.uint8)).write(str(file))


def _normals(grid: Array, wrap: tuple[bool, bool]) -> Array:
    along, around = (
        np.roll(grid, -1, axis) - np.roll(grid, 1, axis) if loops else np.gradient(grid, axis=axis)
        for axis, loops in enumerate(wrap)
    )
    normals = np.cross(along, around)
    for pole, ring in ((0, 1), (-1, -2)):
        if not around[pole].any():
            normals[pole] = normals[ring].mean(axis=0)
    return unit(normals)


def write_hair(path: Path, strands: Array, thickness: float) -> None:
    """Cem Yuksel's format, for strands that all have as many points."""
    count, points, _ = strands.shape
    only_points = 2
    header = np.array([count, count * points, only_points, points - 1], "<u4").tobytes()
    header = (b"HAIR" + header + np.float32(thickness).tobytes()).ljust(128, b"\0")
    path.write_bytes(header + strands.astype("<f4").tobytes())
